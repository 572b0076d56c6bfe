using Pms.Engines.StateMachine;
using Pms.Model.Diagnostics;
using Pms.Model.Distributions;
using Pms.Model.Plans;

namespace Pms.Engines.Rare;

internal enum InputKind
{
    Life,
    Repair,
    Replacement,
    LeadTime,
    Duration,

    /// <summary>
    /// A failed start, an initial or uncovered failure, a dependency with a probability, or a <c>then</c> that nearly
    /// always goes one way.
    /// </summary>
    Demand,

    /// <summary>A <c>then</c> that often goes either way. It is not forced, and may be tilted to either side.</summary>
    Branch,
}

/// <summary>Something that a plan leaves to chance, however often a trial draws it.</summary>
/// <param name="Kind">What is drawn.</param>
/// <param name="Components">Those that it bears on.</param>
/// <param name="Law">Null for a demand or a branch.</param>
/// <param name="Family">Inputs of one kind and one distribution share this number.</param>
internal sealed record RandomInput(InputKind Kind, int[] Components, Distribution? Law, int Family)
{
    /// <summary>Whether it decides a failure, rather than how long something takes.</summary>
    public bool IsFailure => Kind is InputKind.Life or InputKind.Demand;

    /// <summary>Whether it is the time of a job, for which a system that is down may have to wait.</summary>
    public bool IsWait => Kind is InputKind.Repair or InputKind.Replacement or InputKind.LeadTime;
}

/// <summary>Numbers all the random inputs of a plan. A component's life has the component's own number.</summary>
internal sealed class RandomInputs
{
    /// <summary>The number of a time that is fixed or absent.</summary>
    public const int None = -1;

    private const double LeastOften = 0.05;

    private readonly List<RandomInput> inputs = [];
    private readonly Dictionary<(InputKind, string), int> families = [];
    private readonly Dictionary<(ChanceKind, int), int> choices = [];

    public RandomInputs(Plan plan)
    {
        Component[] components = plan.Components;
        Strategy strategy = plan.Strategy;
        foreach ((int c, Component component) in components.Index())
        {
            Add(InputKind.Life, [c], component.Life, component.Life.ToString());
        }

        Distribution? TimeToReplace(int c) => strategy.Replacements.GetValueOrDefault(c)?.Takes;
        Repairs = [.. components.Select((component, c) => AddTime(InputKind.Repair, [c], component.Repair))];
        Replacements = [.. components.Select((_, c) => AddTime(InputKind.Replacement, [c], TimeToReplace(c)))];
        LeadTimes = [.. strategy.Stocks.Select(stock => AddTime(InputKind.LeadTime, stock.Components, stock.LeadTime))];
        Durations = [.. plan.Phases.Select(phase => AddTime(InputKind.Duration, [], phase.Duration))];
        Chance[] thens =
        [
            .. plan.Phases.SelectMany(phase => phase.Branches)
                .Select((branch, b) => new Chance(ChanceKind.Branch, b, branch.Probability)),
        ];
        static bool GoesEitherWay(Chance chance) => chance.Probability is > LeastOften and < 1 - LeastOften;
        Branches = [.. thens.Where(GoesEitherWay).Select(chance => AddChoice(InputKind.Branch, chance, []))];

        // The demands come last. An unlikely branch may open the way to any cut.
        foreach (Chance chance in thens.Where(chance => !GoesEitherWay(chance)))
        {
            AddDemand(chance, [.. Enumerable.Range(0, components.Length)]);
        }

        foreach ((int c, Component component) in components.Index())
        {
            AddDemand(new(ChanceKind.InitialFailure, c, component.OwnInitialFailure), [c]);
            AddDemand(new(ChanceKind.StartFailure, c, component.OwnStartFailure), [c]);
            AddDemand(new(ChanceKind.Uncovered, c, component.Coverage), [c]);
        }

        foreach ((int r, Dependency rule) in plan.Events.Dependencies.Index())
        {
            if (rule.Kind == DependencyKind.Fails)
            {
                AddDemand(new(ChanceKind.Dependency, r, rule.Amount), rule.Targets);
            }
        }
    }

    public int Count => inputs.Count;

    public int FamilyCount => families.Count;

    public int DemandCount => choices.Count - Branches.Length;

    public IReadOnlyList<RandomInput> All => inputs;

    /// <summary>By component, as is the next.</summary>
    public int[] Repairs { get; }

    public int[] Replacements { get; }

    /// <summary>By stock.</summary>
    public int[] LeadTimes { get; }

    /// <summary>By phase.</summary>
    public int[] Durations { get; }

    /// <summary>Those of that kind.</summary>
    public int[] Branches { get; }

    public RandomInput this[int input] => inputs[input];

    public int Of(Chance chance) => choices.GetValueOrDefault((chance.Kind, chance.Subject), None);

    private int AddTime(InputKind kind, int[] components, Distribution? law) =>
        law is null or FixedTime or { IsNever: true } ? None : Add(kind, components, law, law.ToString());

    private void AddDemand(Chance chance, int[] components)
    {
        if (chance.Probability is > 0 and < 1)
        {
            AddChoice(InputKind.Demand, chance, components);
        }
    }

    private int AddChoice(InputKind kind, Chance chance, int[] components)
    {
        string text = $"{chance.Kind} {Printable.Number(chance.Probability)}";
        return choices[(chance.Kind, chance.Subject)] = Add(kind, components, null, text);
    }

    private int Add(InputKind kind, int[] components, Distribution? law, string text)
    {
        families.TryAdd((kind, text), families.Count);
        inputs.Add(new(kind, components, law, families[(kind, text)]));
        return inputs.Count - 1;
    }
}
