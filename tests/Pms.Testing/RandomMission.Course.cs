namespace Pms.Testing;

// The phases, the paths and the strategy.
public sealed partial class RandomMission
{
    private void WriteCourse()
    {
        string policy = Uses(Features.TypeII, 0.4) ? "type_ii"
            : Uses(Features.Continuous, 0.45) ? "continuous"
            : "type_i";
        string[] paths = policy == "type_i" && Uses(Features.Paths, 0.8)
            ? Pick<string[]>(["Abort"], ["Abort", "Safe"])
            : [];
        List<string> steps =
            [.. Enumerable.Range(1, random.Next(1, 4)).Select(number => WritePhase($"P{number}", Duration(), paths))];
        if (Uses(Features.Workshop, 0.5))
        {
            steps.Insert(random.Next(1, steps.Count + 1), "Workshop");
            phases.Add("Workshop");
            Block(
                "phase Workshop",
                "duration until_repaired",
                $"{Pick("active", "standby")} {List(components, 2, 7)}",
                Chance(0.2) ? $"fails when {Logic()}" : null,
                Renewal());
        }

        int times = steps.Count <= 2 ? random.Next(1, 4) : 1;
        string course = times > 1 ? $"repeat({times}, {string.Join(", ", steps)})" : string.Join(", ", steps);
        if (policy == "type_i" && Uses(Features.Forever, 0.3))
        {
            // Where something is always pending, a component that no rule touches makes sure that the system fails in
            // the end.
            const Features Pending =
                Features.Repair | Features.Maintenance | Features.Shifts | Features.CommonCause | Features.Operations;
            bool mayOutlast = (features & Pending) == 0 && Chance(0.5);
            Line(mayOutlast ? null : "component Last { life exponential(mean: 8) }");
            course += ", " + WritePhase("Ever", "forever", paths, mayOutlast ? "" : "Last or ");
        }

        Line($"mission M = seq_or({course})");
        foreach ((int i, string path) in paths.Index())
        {
            string[] passes =
            [
                .. Enumerable.Range(1, random.Next(1, 3))
                    .Select(number => WritePhase($"{path}{number}", Duration(), paths[(i + 1)..])),
            ];
            Line($"path {path} = seq_or({string.Join(", ", passes)})");
        }

        WriteStoppages();
        WriteStrategy(policy, (isTied ? 8 : 3) * steps.Count * times);
    }

    private string Duration() => Uses(Features.RandomDurations, 0.5) ? ContinuousTime(1.5)
        : Uses(Features.FixedTimes, 0.08) ? "0"
        : Halves(1, isTied ? 10 : 5);

    private string? Renewal() =>
        Uses(Features.Workshop, 0.25) ? $"renew {List(components, 1, 2)}{Cost(" cost ")}" : null;

    private string? Cost(string before, string after = "") =>
        Uses(Features.Maintenance, 0.5) ? $"{before}{random.Next(1, 100)}{after}" : null;

    private string WritePhase(string name, string duration, string[] paths, string orElse = "", string[]? exits = null)
    {
        string? Statement() =>
            Uses(Features.Participation, 0.35) ? $"{Mode()} {List(Chance(0.6) ? components : Events, 1, 2)}" : null;
        bool isWork = duration != "forever" && Uses(Features.Work, 0.6);
        phases.Add(name);
        Block(
            $"phase {name}",
            isWork ? $"work {Work()}" : $"duration {duration}",
            isWork || Uses(Features.Output, 0.8) ? Output(isNeverNothing: isWork && name[0] != 'P') : null,
            Uses(Features.Operations, 0.25) && features.HasFlag(Features.Shifts) ? "works always" : null,
            duration == "forever" || Chance(0.95) ? $"fails when {orElse}{Logic()}" : null,
            Statement(),
            Statement(),
            Uses(Features.Stress, 0.5) ? $"stress {List(components, 1, 3)} = {Pick(0, 0.5, 2, 2, 4)}" : null,
            relivable.Count > 0 && Uses(Features.PhaseLives, 0.5)
                ? $"life {List([.. relivable], 1, 2)} = {ContinuousTime(Pick(3, 12))}"
                : null,
            Uses(Features.Repair, 0.15) ? Pick("repairs off", $"repairs off {List(components, 1, 2)}") : null,
            Renewal(),
            paths.Length > 0 && Chance(0.7) ? $"on_failure {Pick(paths)}" : null,
            exits is [_, ..] ? string.Join("; ", exits) : null);
        return name;
    }

    private void WriteStrategy(string policy, int halvesOfWork, bool needsDeadline = false)
    {
        bool hasShifts = Uses(Features.Shifts, 0.6);
        bool hasCalendar = features.HasFlag(Features.FixedTimes);
        int halves = hasShifts ? halvesOfWork * 3 / 2 : halvesOfWork;

        // A stay in the workshop may wait for ever to be ended by the repair of a component that never fails there.
        bool mayNeverEnd = text.ToString() is var written
            && written.Contains("until_repaired", StringComparison.Ordinal)
            && written.Contains("repair_renews", StringComparison.Ordinal);
        bool mayStall = written.Contains("{ work ", StringComparison.Ordinal)
            || (features.HasFlag(Features.Tasks) && written.Contains("until_repaired", StringComparison.Ordinal));
        needsDeadline |= policy == "type_ii";
        string?[] settings =
        [
            $"policy {policy}",
            needsDeadline || Uses(Features.FixedTimes, 0.2) || mayNeverEnd || (mayStall && Chance(0.85))
                ? $"deadline {Halves(halves, 2 * halves)}"
                : null,
            policy != "type_i" && Chance(0.35) ? "while_down paused" : null,
            Uses(Features.Repair, 0.03) ? "repairs off" : null,
            hasShifts ? Pick("works 1 every 1.5", "works 2 every 3", "works 1.5 every 2") : null,
            Uses(Features.Maintenance, 0.5) ? $"crews {Pick(1, 1, 2)}" : null,
            Uses(Features.Maintenance, 0.5) ? Stock() : null,
            hasCalendar && Uses(Features.Maintenance, 0.5)
                ? $"replace {List(components, 1, 2)} at_age {Halves(1, 5)}"
                + $"{(Chance(0.5) ? $" takes {TimeOrNone(0.5)}" : "")}{Cost(" cost ")}"
                : null,
            hasCalendar && Uses(Features.Maintenance, 0.5)
                ? $"inspect {List(components, 1, 3)} every {Halves(1, 4)}"
                : null,
            Cost("downtime_cost ", " / h"),
            Cost("failure_cost "),
        ];
        string[] operations = Operations();
        if (Uses(Features.Operations, 0.15))
        {
            Block("strategy S extends Base", operations);
            Block("strategy Base", settings);
        }
        else
        {
            Block("strategy S", [.. settings, .. operations]);
        }
    }

    private string Stock()
    {
        stocked = Several(components, 1, 4);
        return $"stock {string.Join(", ", stocked)} = {random.Next(3)}"
            + $"{(Chance(0.7) ? $" lead_time {TimeOrNone(1)}" : "")}{Holding()}";
    }
}
