using Pms.Model;

namespace Pms.Engines.Rare;

/// <summary>A crude way to make one kind of trouble common. The search begins from each, and goes on to the route that lies nearest.</summary>
/// <param name="At">Its bias, at a strength of about so many standard deviations in each draw.</param>
/// <param name="IsNeeded">Whether a search that has not tried it is incomplete.</param>
internal sealed record Scout(Func<double, Bias> At, bool IsNeeded);

/// <summary>The biases that a plan suggests before any trial has run.</summary>
internal sealed class Scouts(Guide guide)
{
    private const double StalledFactor = 0.08;

    private readonly Plan plan = guide.Plan;
    private readonly RandomInputs inputs = guide.Inputs;
    private readonly Dictionary<double, HazardShape> shifts = [];

    /// <summary>They force the cuts of the trees, from hard to gently. They also stay in the final mixture, as a guard.</summary>
    public Bias[] Explorers()
    {
        HazardShape stalled = HazardShape.InTail(1.5, 0.12);
        return
        [
            Shaped(_ => HazardShape.Unchanged, new(WhenIdle: 1, WhenBusy: 1, RepairsWhenDown: 0.15)),
            Shaped(input => IsTime(input) ? stalled : HazardShape.Unchanged, new(WhenIdle: 2, WhenBusy: 3, RepairsWhenDown: 0.5)),
            Shaped(_ => HazardShape.Unchanged, new(WhenIdle: 0.3, WhenBusy: 0.2, RepairsWhenDown: 0.3)),
            Shaped(_ => HazardShape.Unchanged, new(WhenIdle: 0.03, WhenBusy: 0.03)),
        ];
    }

    /// <summary>For routes of many ordinary events: through everything at once, the phases, each stock and redundancy, and each component.</summary>
    public IEnumerable<Scout> All()
    {
        int[] everyone = [.. Enumerable.Range(0, plan.Components.Length)];
        int[] durations = [.. inputs.Durations.Where(input => input != RandomInputs.None)];
        foreach (Func<double, Bias> bias in ThroughAll(everyone, durations))
        {
            yield return new(bias, IsNeeded: true);
        }

        HashSet<string> tried = [string.Join(' ', everyone)];
        bool IsNew(int[] group) => guide.AreOrdinary(group) && tried.Add(string.Join(' ', group));
        foreach (Func<double, Bias> bias in Teams().Select(WithCauses).Where(IsNew).SelectMany(Through))
        {
            yield return new(bias, IsNeeded: true);
        }

        IEnumerable<Func<double, Bias>> singles = everyone.Select(c => WithCauses([c])).Where(IsNew).SelectMany(Through);
        IEnumerable<Func<double, Bias>> phases = durations.Where(_ => durations.Length > 1)
            .SelectMany(input => new[] { Moving([], [input]), Moving([input], []) });
        foreach (Func<double, Bias> bias in singles.Concat(phases))
        {
            yield return new(bias, IsNeeded: false);
        }
    }

    private static bool IsTime(RandomInput input) => input.Kind is not (InputKind.Life or InputKind.Demand);

    private IEnumerable<Func<double, Bias>> ThroughAll(int[] everyone, int[] durations)
    {
        (int[] failures, int[] times) = InputsOf(everyone);
        List<Func<double, Bias>> biases = [.. Through(everyone)];
        if (durations.Length > 0)
        {
            biases.AddRange([Moving([], durations), Stalling(durations), Moving(durations, [])]);
            biases.Add(Moving(failures, [.. times, .. durations]));
            biases.Add(Moving([], durations, new(WhenIdle: 1, WhenBusy: 1)));
            biases.Add(Moving(durations, [], new(WhenIdle: 1, WhenBusy: 1)));
        }

        if (times.Length > 0)
        {
            biases.Add(Moving([.. failures, .. times], []));
        }

        return biases;
    }

    private IEnumerable<Func<double, Bias>> Through(int[] group)
    {
        (int[] failures, int[] times) = InputsOf(group);
        if (times.Length > 0)
        {
            yield return Moving(failures, times);
            yield return Stalling(times);
            yield return Moving([], times);
        }

        yield return Moving(failures, []);

        // One improbable event may open the way for many ordinary ones.
        bool[] isUnusual = new bool[inputs.Count];
        foreach (int input in failures)
        {
            bool mayHappen = inputs[input].Law is not { IsNever: true };
            isUnusual[input] = mayHappen && (inputs[input].Kind == InputKind.Demand || !guide.AreOrdinary([input]));
        }

        if (isUnusual.Contains(true) && guide.AreOrdinary(group))
        {
            yield return Moving(failures, times, new(WhenIdle: 1, WhenBusy: 0.2, Among: isUnusual));
        }
    }

    /// <summary>Components that fail the mission only together: those beneath a gate that is not an OR, and those that share a stock.</summary>
    private IEnumerable<int[]> Teams()
    {
        EventGraph events = plan.Events;
        IEnumerable<int[]> redundancies = Enumerable.Range(plan.Components.Length, events.Gates.Length)
            .Where(e => events.GateAt(e) is { IsWatchCopy: false, Kind: not GateKind.Any })
            .Select(e => events.ComponentsBeneath(e).ToArray());
        return plan.Strategy.Stocks.Select(stock => stock.Components).Concat(redundancies);
    }

    /// <summary>With all that can bring one of them down, or wear it out.</summary>
    private int[] WithCauses(int[] group) => [.. EventGraph.Reach(group, e =>
    [
        .. plan.Events.InputsOf(e),
        .. plan.Events.Dependencies.Where(rule => Bears(rule, e)).Select(rule => rule.Trigger),
        .. plan.Events.IsComponent(e) ? plan.Components[e].Needs?.Components ?? [] : [],
        .. Enumerable.Range(0, plan.Components.Length).Where(c => plan.Components[c].Members.Contains(e)),
    ]).TakeWhile(plan.Events.IsComponent)];

    private bool Bears(Dependency rule, int e) => rule.Targets.Any(target =>
        target == e || (!plan.Events.IsComponent(target) && plan.Events.ComponentsBeneath(target).Contains(e)));

    private (int[] Failures, int[] Times) InputsOf(int[] group)
    {
        HashSet<int> members = [.. group];
        int[] own = [.. Enumerable.Range(0, inputs.Count).Where(input => inputs[input].Components.Any(members.Contains))];
        return ([.. own.Where(input => !IsTime(inputs[input]))], [.. own.Where(input => IsTime(inputs[input]))]);
    }

    /// <summary>Every draw of some inputs is shorter, and of others longer.</summary>
    private Func<double, Bias> Moving(int[] shorter, int[] longer, Pressure? pressure = null) => strength =>
    {
        HazardShape[] shapes = Bias.None(inputs).Shapes;
        Array.ForEach(shorter, input => shapes[input] = Moved(inputs[input], strength));
        Array.ForEach(longer, input => shapes[input] = Moved(inputs[input], -strength));
        return new(inputs, shapes, pressure ?? Pressure.None);
    };

    /// <summary>Most draws are as they were, and the longest few are much longer.</summary>
    private Func<double, Bias> Stalling(int[] times) => strength =>
    {
        HazardShape[] shapes = Bias.None(inputs).Shapes;
        HazardShape stalled = HazardShape.InTail(6 - 5 * strength, StalledFactor);
        Array.ForEach(times, input => shapes[input] = stalled);
        return new(inputs, shapes, Pressure.None);
    };

    private HazardShape Moved(RandomInput input, double strength)
    {
        if (input.Law is null or Exponential)
        {
            return HazardShape.Flat(PortableMath.Exp(strength));
        }

        return shifts.TryGetValue(strength, out HazardShape? known) ? known : shifts[strength] = HazardShape.Shifted(strength);
    }

    private Bias Shaped(Func<RandomInput, HazardShape> shapeOf, Pressure pressure) =>
        new(inputs, [.. inputs.All.Select(shapeOf)], pressure);
}
