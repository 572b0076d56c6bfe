namespace Pms.Testing;

// A course with 'leave when', 'then', paths that rejoin or end the trial, and outcomes.
public sealed partial class RandomMission
{
    // A path may lead only to those after it, so there is no circle. Those that rejoin come first.
    private readonly List<Way> ways = [];

    // The phases that a path may go through as well, each with the first of the ways that it leads to.
    private readonly Dictionary<string, int> shareable = [];
    private Retries retries;

    /// <summary>What makes sure that a pass is not tried again for ever.</summary>
    private enum Retries
    {
        ByChance,
        AfterRenewal,
        UntilDeadline,
    }

    /// <summary>
    /// A mission that branches, with the other constructs of these features. It has a deadline only with
    /// <see cref="Features.FixedTimes"/> or where <see cref="Text"/> would give it one.
    /// </summary>
    public static string Branching(int seed, Features features) =>
        new RandomMission(seed, features).WrittenWithBranches();

    private string WrittenWithBranches()
    {
        WriteComponents();
        WriteGates();
        WriteRules();
        WriteBranchingCourse();
        return text.ToString();
    }

    private void WriteBranchingCourse()
    {
        string policy = Uses(Features.TypeII, 0.35) ? "type_ii"
            : Uses(Features.Continuous, 0.4) ? "continuous"
            : "type_i";
        const Features MayBarTheWay = Features.Dependencies | Features.Needs | Features.FixedTimes
            | Features.NonExponential | Features.Operations;
        retries = policy == "type_ii" || Uses(Features.FixedTimes, 0.5) ? Retries.UntilDeadline
            : (features & MayBarTheWay) == 0 && Chance(0.6) ? Retries.AfterRenewal
            : Retries.ByChance;

        string[] steps = [.. Enumerable.Range(1, random.Next(1, 5)).Select(number => $"P{number}")];
        int times = steps.Length <= 2 ? random.Next(1, 4) : 1;
        bool endsInForever = policy == "type_i" && Uses(Features.Forever, 0.25);
        ChooseWays(steps, endsInForever ? steps.Length : steps.Length - 1);
        foreach ((int place, string step) in steps.Index())
        {
            WriteBranchingPhase(step, Duration(), policy, [.. ways.Where(way => way.LastStep >= place)], step);
        }

        string course = times > 1 ? $"repeat({times}, {string.Join(", ", steps)})" : string.Join(", ", steps);
        if (endsInForever)
        {
            Line("component Last { life exponential(mean: 8) }");
            Way[] open = [.. ways.Where(way => way.LastStep >= steps.Length)];
            WritePhase("Ever", "forever", [], "Last or ", [.. Leaves(open, "Ever")]);
            course += ", Ever";
        }

        Line($"mission M = seq_or({course})");
        ways.ForEach(way => WritePath(way, policy));
        WriteOutcomes();
        WriteStoppages();
        int halvesOfWork = (isTied ? 8 : 4) * steps.Length * times + 2;
        WriteStrategy(policy, halvesOfWork, needsDeadline: retries == Retries.UntilDeadline);
    }

    private void ChooseWays(string[] steps, int lastStep)
    {
        List<Way> rejoining = [];
        foreach (string name in Several(["Detour", "Hold", "Skip"], 0, 3))
        {
            int target = random.Next(steps.Length);
            rejoining.Add(name == "Detour"
                ? new(name, Rejoins: true, Target: null, Chance(0.5) ? lastStep : target)
                : new(name, Rejoins: true, steps[target], target));
        }

        string[] ending = Pick<string[]>(rejoining.Count > 0 ? [] : ["Abort"], ["Abort"], ["Abort", "Safe"]);
        ways.AddRange(rejoining.OrderBy(way => way.LastStep));
        ways.AddRange(ending.Select(name => new Way(name, Rejoins: false, Target: null, lastStep)));
    }

    // The step is the phase's name if it is one of the mission's, and null on a path.
    private void WriteBranchingPhase(string name, string duration, string policy, Way[] open, string? step)
    {
        Way[] ending = [.. open.Where(way => !way.Rejoins)];
        bool mayRescue = policy == "type_i" && ending.Length > 0 && Uses(Features.Paths, 0.4);
        string[] exits = [.. LeaveAtARepair(), .. Leaves(open, step), .. Thens(open, step)];
        exits = mayRescue ? [.. exits, $"on_failure {Pick(ending).Name}"] : exits;
        bool isStay = (step is not null || name.StartsWith("Hold", StringComparison.Ordinal))
            && Uses(Features.Workshop, 0.15);
        if (isStay)
        {
            phases.Add(name);
            Block($"phase {name}", ["duration until_repaired", $"active {List(components, 2, 7)}", .. exits]);
            return;
        }

        WritePhase(name, duration, [], "", exits);
        Way[] taken = [.. ways.Where(way => exits.Any(exit => exit.Split(' ').Contains(way.Name)))];
        bool hasWork = text.ToString().Contains($"phase {name} {{ work ", StringComparison.Ordinal);
        if (!hasWork && taken.All(way => way.Target is null))
        {
            shareable[name] = taken.Length == 0 ? ways.Count : ways.IndexOf(taken[0]);
        }
    }

    private IEnumerable<string> Leaves(Way[] open, string? step)
    {
        for (int left = Pick(0, 0, 1, 1, 1, 2); left > 0; left--)
        {
            Way? way = open.Length > 0 && Chance(0.75) ? Pick(open) : null;
            string? condition = way is not null && way.MayRetry(step) ? RetryCondition() : Condition();
            yield return condition is null || way is null
                ? $"leave when {Condition()}"
                : $"leave when {condition} to {way.Name}";
        }
    }

    private IEnumerable<string> Thens(Way[] open, string? step)
    {
        for (int left = open.Length > 0 ? Pick(0, 0, 1, 1, 2) : 0; left > 0; left--)
        {
            Way way = Pick(open);
            bool isByChance = Chance(0.5);
            string? condition = !Chance(isByChance ? 0.4 : 0.9) ? null
                : way.MayRetry(step) && !isByChance ? RetryCondition()
                : Condition();
            isByChance |= condition is null && way.MayRetry(step);
            yield return $"then {way.Name}"
                + (condition is null ? "" : $" if {condition}")
                + (isByChance ? $" with probability {Pick(0, 0.1, 0.25, 0.25, 0.5, 0.5)}" : "");
        }
    }

    /// <summary>Logic that alone may decide on a retry. Null if none may.</summary>
    private string? RetryCondition() => retries switch
    {
        Retries.UntilDeadline => Condition(),
        Retries.AfterRenewal => Pick(components),
        _ => null,
    };

    private void WritePath(Way way, string policy)
    {
        int index = ways.IndexOf(way);
        List<string> passes = [];
        for (int number = 1, count = random.Next(1, 3); number <= count; number++)
        {
            string[] known = [.. shareable.Keys.Where(phase => shareable[phase] > index)];
            bool isNew = known.Length == 0 || Chance(0.7);
            passes.Add(isNew ? $"{way.Name}{number}" : Pick(known));
            if (isNew)
            {
                WriteBranchingPhase(passes[^1], Duration(), policy, [.. ways.Skip(index + 1)], step: null);
            }
        }

        // Nothing cuts this phase short, so each retry takes time.
        if (way.Target is not null && retries != Retries.ByChance)
        {
            bool renews = retries == Retries.AfterRenewal || Uses(Features.Workshop, 0.5);
            passes.Add($"{way.Name}Wait");
            phases.Add(passes[^1]);
            Block(
                $"phase {passes[^1]}",
                $"duration {Halves(1, 3)}",
                renews ? $"renew {string.Join(", ", components)}" : $"active {List(components, 2, 7)}");
        }

        string end = way.Rejoins ? $" rejoins {way.Target}".TrimEnd() : "";
        Line($"path {way.Name} = seq_or({string.Join(", ", passes)}){end}");
    }

    private void WriteOutcomes()
    {
        string[] endings = ["success", "loss", .. ways.Where(way => !way.Rejoins).Select(way => way.Name)];
        for (int left = random.Next(5); left > 0; left--)
        {
            Line($"outcome {Pick("Red", "Amber", "Green")} = {Pick(endings)}"
                + (Chance(0.35) ? $" in {List([.. phases], 1, 3)}" : "")
                + (Chance(0.6) ? $" with {Condition()}" : ""));
        }
    }

    /// <summary>A path. It may be taken from the mission's phases up to its last step, which counts from 0.</summary>
    private sealed record Way(string Name, bool Rejoins, string? Target, int LastStep)
    {
        public bool MayRetry(string? step) => Target is not null && (step is null || step == Target);
    }
}
