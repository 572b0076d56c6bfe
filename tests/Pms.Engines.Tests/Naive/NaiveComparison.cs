using Pms.Engines.Events;
using Pms.Engines.Statistics;
using Pms.Model.Binding;
using Pms.Model.Declarations;
using Pms.Model.Diagnostics;
using Pms.Model.Plans;

namespace Pms.Engines.Tests;

/// <summary>Runs the same trials of one mission through the simulator and the naive interpreter.</summary>
internal sealed partial class NaiveComparison
{
    private const long Seed = 7;

    // A few random missions have trials that never end. One that is this long on both sides is not compared, and
    // is the last that is tried.
    private const int LongTrial = 1000;

    private readonly Plan plan;
    private readonly Layout layout;
    private readonly NaiveParticipation[] parts;
    private readonly string[] outcomeNames;

    /// <summary>The risk is the number of an outcome, counting round and round.</summary>
    public NaiveComparison(string text, int? risk = null)
    {
        Mission mission = Missions.Parse(text);
        plan = Binder.Bind(mission);
        outcomeNames = new OutcomeList(plan).Names;
        plan = plan.WithRisk(risk is { } number ? outcomeNames[number % outcomeNames.Length] : null);

        // Fixed times are multiples of half an hour, so every other report falls on an instant at which things can
        // happen.
        layout = new(plan, new([.. Enumerable.Range(0, 41).Select(quarters => quarters / 4.0)]));
        parts =
        [
            .. plan.Phases.Select(phase => new NaiveParticipation(
                plan,
                phase,
                mission.Declarations.Single(d => d.Kind == Keyword.Phase && d.Name.Name == phase.Name))),
        ];
    }

    public string? Risk => plan.RiskName;

    /// <summary>Whether both refused a trial, since its state never settled.</summary>
    public bool WasRefused { get; private set; }

    /// <summary>How the first trial that differs does so, or null.</summary>
    public string? FirstDifference(int trials, int memoryBudget = Simulator.MemoryBudget)
    {
        var simulator = new Simulator(new(plan), layout, Seed, memoryBudget: memoryBudget) { StopAfter = LongTrial };
        for (int trial = 0; trial < trials && !WasRefused && !simulator.WasStopped; trial++)
        {
            long[] before = [.. simulator.Tally.Counts];
            NaiveRecord? record = null;
            bool naiveRefuses = NeverSettles(() =>
                record = new NaiveTrial(plan, parts, new(Seed, trial)).Run(mostMoves: 3 * LongTrial));
            WasRefused = NeverSettles(() => simulator.Run(trial, 1, CancellationToken.None));
            TrialBlame blame = TakeBlame(simulator.Tally.Blame);
            long[] counts = [.. simulator.Tally.Counts.Zip(before, (after, earlier) => after - earlier)];
            string[] differences = WasRefused != naiveRefuses ?
            [
                $"only the {(WasRefused ? "simulator" : "naive interpreter")} never settles",
            ]
                : record is null || (simulator.WasStopped && record.Moves >= LongTrial) ? []
                : [.. Measures(record, simulator, counts, blame)
                    .Where(each => each.Naive != each.Simulated
                        && !(Math.Abs(each.Naive - each.Simulated)
                            <= 1e-9 * Math.Max(1, Math.Min(each.Naive, each.Simulated))))
                    .Select(each => $"{each.Name} is {each.Simulated}, not {each.Naive}")];
            if (differences.Length > 0)
            {
                return $"Trial {trial}: {string.Join("; ", differences.Take(6))}";
            }
        }

        return null;
    }

    public static bool NeverSettles(Action run)
    {
        try
        {
            run();
            return false;
        }
        catch (MissionException refusal) when (refusal.Diagnostics is [{ Kind: Code.NeverSettles }])
        {
            return true;
        }
    }

    private static double Bit(bool truth) => truth ? 1 : 0;

    // The semantics do not say how soon it is certain that a trial can never end, so only its verdict is compared.
    private IEnumerable<(string Name, double Naive, double Simulated)> Measures(
        NaiveRecord record, Simulator simulator, long[] counts, TrialBlame blame) => record.IsEndless
        ?
        [
            ("the failure of an endless trial", 1, simulator.Outcomes[Column.Failed][0]),
            .. plan.OutcomeRules.Any(rule => rule.With >= 0) || simulator.WasStopped
                ? []
                : OutcomeColumns(record, simulator.Outcomes),
        ]
        :
        [
            .. Columns(record, simulator.Outcomes),
            .. OutcomeColumns(record, simulator.Outcomes),
            .. Totals(record, simulator.Outcomes),
            .. Counts(record, counts, blame),
            .. Blame(record, simulator.Tally.Blame, blame),
        ];

    private IEnumerable<(string Name, double Naive, double Simulated)> OutcomeColumns(
        NaiveRecord record, Outcomes outcomes) => outcomeNames.Take(layout.OutcomeCount)
        .Select((name, i) => ($"the outcome {name}", Bit(record.Outcome == name), outcomes[layout.Outcome(i)][0]));

    private IEnumerable<(string Name, double Naive, double Simulated)> Columns(NaiveRecord record, Outcomes outcomes)
    {
        (Column Column, double Value)[] columns =
        [
            (Column.Failed, Bit(record.Failure is not null)),
            (Column.Succeeded, Bit(record.Failure is null)),
            (Column.Survived, Bit(record.Failure is null || record.RescuedBy is not null)),
            (Column.FailureTime, record.Failure?.Time ?? 0),
            (Column.Ended, Bit(record.EndTime is not null)),
            (Column.EndTime, record.EndTime ?? 0),
            (Column.Up, record.Up),
            (Column.Down, record.Down),
            (Column.Worked, record.Up + record.Down),
            (Column.Outages, record.Outages.Count),
            (Column.Unattributed, record.Outages.Count(outage => outage.SetOffBy is [])),
            (Column.Cost, record.Cost),
            .. record.Integrals.Select(integral => ((Column)Layout.Integral(integral.Key), integral.Value)),
            .. plan.Watches.Select((_, w) => ((Column)layout.WatchAtEnd(w), Bit(record.History[^1].Levels[1 + w]))),
            .. plan.Strategy.Stocks.Select((stock, s) =>
                ((Column)layout.PartsUsed(s), (double)record.PartsUsed.GetValueOrDefault(stock))),
            .. plan.Strategy.Stocks.Select((stock, s) =>
                ((Column)layout.RanOut(s), Bit(record.RanOut.Contains(stock)))),
        ];

        // Only the columns that some measure reads are filled in.
        return from each in columns
               where layout.Products.Any(pair => pair.First == (int)each.Column || pair.Second == (int)each.Column)
               select ($"column {each.Column}", each.Value, outcomes[each.Column][0]);
    }

    private IEnumerable<(string Name, double Naive, double Simulated)> Counts(
        NaiveRecord record, long[] counts, TrialBlame blame)
    {
        foreach ((int c, Component component) in plan.Components.Index())
        {
            yield return ($"failures of {component.Name}", record.Failures[c], counts[layout.Component(c)]);
            yield return (
                $"criticality of {component.Name}",
                record.Outages.Sum(outage => outage.SetOffBy.Where(each => each == c).Sum(_ => 1.0 / outage.SetOffBy.Length)),
                counts[layout.Component(c) + 2] + blame.Of(c, BlameKind.SetOff));
            yield return (
                $"involvement of {component.Name}",
                record.Outages.Count(outage => outage.Involved.Contains(c)),
                counts[layout.Component(c) + 5]);
        }

        for (int pass = 0; pass < plan.Course.PassCount; pass++)
        {
            yield return (
                $"completed pass {pass}",
                Bit(record.PassesCompleted.Contains(pass)),
                counts.Skip(layout.PassesDone + pass + 1).Take(plan.Course.PassCount - pass).Sum());
            yield return ($"failed in pass {pass}", Bit(record.Failure?.Pass == pass), counts[layout.FailedIn + pass]);
            yield return (
                $"failed on entering pass {pass}",
                Bit(record.Failure?.Pass == pass && record.Failure.Value.OnEntry),
                counts[layout.FailedOnEntry + pass]);
        }

        foreach ((int p, SeqOr path) in plan.Paths.Index())
        {
            yield return ($"entered {path.Name}", Bit(record.PathsEntered.Contains(p)), counts[layout.PathEntered + p]);
            yield return (
                $"completed {path.Name}",
                Bit(record.PathsCompleted.Contains(p)),
                counts[layout.PathCompleted + p]);
        }

        foreach ((int place, double time) in layout.Grid.Times.Index())
        {
            double end = time * (1 + 1e-12);
            double Curve(int start) => counts.Skip(start).Take(place + 1).Sum();
            yield return ($"failed by {time}", Bit(record.Failure?.Time <= end), Curve(layout.FailedCurve));
            yield return ($"ended by {time}", Bit(record.EndTime <= end), Curve(layout.EndedCurve));
            foreach ((int i, bool level) in record.History.Last(state => state.Time <= end).Levels.Index())
            {
                yield return (
                    $"{(i == 0 ? "down" : plan.Watches[i - 1].Name)} at {time}",
                    Bit(level),
                    Curve(i == 0 ? layout.DownCurve : layout.WatchCurve(i - 1)));
            }
        }
    }
}
