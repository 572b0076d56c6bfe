using Pms.Engines.Draws;
using Pms.Engines.Statistics;
using Pms.Engines.Unseen;
using Pms.Model.Diagnostics;
using Pms.Model.Plans;

namespace Pms.Engines.Sampling;

/// <summary>Turns a tally into a result.</summary>
internal sealed class Summary(Tally tally, double confidence)
{
    // So many standard errors between the halves of a window are not chance.
    private const double TellingDrift = 4;

    // As a share of the value.
    private const double TellingWidth = 0.02;

    private static readonly int[] Percents = [5, 50, 80, 90, 95, 99];

    private readonly Layout layout = tally.Layout;
    private readonly Plan plan = tally.Layout.Plan;
    private readonly long[] counts = tally.Counts;
    private readonly Intervals intervals = new(confidence, tally.Trials);

    private bool IsSteady => layout.Window is not null;

    private BlindSpots BlindSpots => field ??= new(tally, intervals.Deviate);

    private ILookup<(Group, string), Statistic> ByName => field ??= layout.Statistics.ToLookup(s => (s.Group, s.Name));

    private OutcomeList Outcomes => field ??= new(plan);

    private BlameSummary Blame => field ??= new(tally, intervals, PartOfDowntime);

    /// <summary>The measure whose precision a run aims at.</summary>
    public (string Name, Estimate Estimate) Main =>
        (MainMeasureOf(plan), Of(plan.Risk is null ? Group.Measure : Group.Outcome, MainMeasureOf(plan)));

    /// <summary>The name of <see cref="Main"/>.</summary>
    public static string MainMeasureOf(Plan plan) => plan.RiskName ?? plan.Strategy.Outage switch
    {
        { RunsOn: true } => "unavailability",
        { StopsMission: true } when plan.EndsInForever => "mttf",
        _ => "unreliability",
    };

    /// <summary>The same measure in any engine's result.</summary>
    public static Estimate MainOf(Result result) =>
        result.Risk is null ? result.Measures[MainMeasureOf(result.Plan)] : result.ChanceOfRisk;

    public Result ToResult(string engine, long seed, bool isPartial, IEnumerable<string> notes)
    {
        var measures = new OrderedDictionary<string, Estimate>
        {
            ["reliability"] = Estimate.Undefined,
            ["unreliability"] = Estimate.Undefined,
        };
        foreach ((string name, Estimate estimate) in In(Group.Measure))
        {
            measures[name] = estimate;
        }

        ILookup<bool, ComponentResult> byIsCommonCause = Components()
            .Index()
            .Where(each => layout.RowOf(each.Index) == each.Index)
            .ToLookup(each => plan.Components[each.Index].IsCommonCause, each => each.Item);
        int[] line = plan.Course.Line;
        IEnumerable<int> passes = Enumerable.Range(0, line.Length);
        PhaseResult[] byPass =
            [.. PhaseResults(passes.Select(pass => new[] { pass }), same => Blame.DowntimeOfPass(same[0]))];
        IEnumerable<int[]> samePhases = passes.GroupBy(pass => line[pass]).Select(same => same.ToArray());
        Spread[] spreads =
        [
            SpreadOf("completion_time", tally.EndTimes),
            SpreadOf("cost", tally.Costs),
            SpreadOf("finish_time", tally.EndTimes, outOf: plan.EndsInForever ? 0 : tally.Trials),
            SpreadOf("output", tally.Outputs ?? new()),
        ];
        var operations = new OperationsSummary(layout, Of);
        return new(plan)
        {
            Engine = engine,
            Trials = tally.Trials,
            Seed = seed,
            Confidence = confidence,
            IsPartial = isPartial || WhyUnsteady() is not null,
            StreamVersion = DrawStream.Version,
            Measures = measures,
            Outcomes = OutcomeSummary.Of(layout, ChanceOf, ChanceOf),
            Phases = byPass,
            PhaseTotals = [.. PhaseResults(samePhases, same => Blame.DowntimeOfPhase(line[same[0]]))],
            Paths = [.. Paths()],
            Curve = [.. Curve()],
            Components = [.. byIsCommonCause[false]],
            CommonCauses = [.. byIsCommonCause[true]],
            Unattributed = Of(Group.Unattributed, ""),
            UnattributedDowntime = Blame.Downtime(tally.Blame.Nobody),
            UnattributedLoss = Blame.LossShare(tally.Blame.Nobody),
            Costs = [.. In(Group.Cost)],
            Stocks = [.. Stocks()],
            Watches = [.. Watches()],
            Crews = [.. operations.Crews],
            Tasks = [.. operations.Tasks],
            Stoppages = [.. operations.Stoppages],
            Spreads = [.. spreads.Where(spread => !double.IsNaN(spread.Percentiles[0].Value))],
            Notes = [.. notes, .. UnseenNotes(), .. StuckNotes(), .. SteadyStateNotes()],
        };
    }

    public Estimate Of(Statistic statistic)
    {
        int x = statistic.Numerator;
        if (statistic.Shape == Shape.Proportion)
        {
            return statistic.Group == Group.Outcome ? ChanceOf(outcome: x - layout.Outcome(0)) : ShareOfTrials(x);
        }

        if (statistic.Shape == Shape.OtherShare)
        {
            return Mean(statistic with { Shape = Shape.Share }).Complement;
        }

        // A trial that ended without failing, in a phase that lasts forever, never fails.
        bool mayNeverFail = x == (int)Column.FailureTime && tally.SumOf((int)Column.Succeeded) > 0;
        return mayNeverFail ? Estimate.Infinite : Mean(statistic);
    }

    private static Spread SpreadOf(string measure, Histogram histogram, long? outOf = null) => new(
        measure,
        [.. Percents.Select(percent => (percent, Printable.Rounded(histogram.Percentile(percent, outOf))))]);

    // Whatever the trials may lack of the whole down time could all fall in one pass, which has no owner.
    private Estimate PartOfDowntime(RatioSums sums, Shape shape, int? owner)
    {
        if (!(sums.Y > 0) || !double.IsFinite(sums.X))
        {
            return intervals.Ratio(sums, shape);
        }

        Statistic whole = layout.Statistics.First(each => each.Name == (IsSteady ? "unavailability" : "downtime"));
        Estimate seen = sums.X == 0 ? default : intervals.Ratio(sums, shape);
        Allowance below = BlindSpots.Below(whole).Times(sums.X > 0 ? sums.X / tally.SumOf((int)Column.Down) : 0);
        Allowance above = owner is { } c ? BlindSpots.AbovePart(whole, c, sums.X) : BlindSpots.Above(whole);
        Allowance endless = owner is { } blamed ? BlindSpots.OfEndlessOutage(blamed, sums.X) : default;
        return Widened(seen, below + endless, above + endless, shape);
    }

    private Estimate Mean(Statistic statistic)
    {
        RatioSums sums = tally.SumsOf(statistic);
        bool isOfPlan = statistic.Group is not (Group.Unattributed or Group.Drift);
        if (!isOfPlan || !(sums.Y > 0) || !double.IsFinite(sums.X))
        {
            return intervals.Ratio(sums, statistic.Shape);
        }

        bool isNothing = sums.X == 0 && statistic.Shape != Shape.Difference;
        Estimate seen = isNothing ? default : intervals.Ratio(sums, statistic.Shape);
        return Widened(seen, BlindSpots.Below(statistic), BlindSpots.Above(statistic), statistic.Shape);
    }

    /// <summary>An estimate with room for what the trials showed too seldom or not at all.</summary>
    private Estimate Widened(Estimate seen, Allowance below, Allowance above, Shape shape = Shape.Amount)
    {
        if (!double.IsFinite(seen.Value + seen.StandardError))
        {
            return seen;
        }

        double Reach(double own, Allowance allowance) =>
            allowance.Shift + Math.Max(own, Estimate.Reach(intervals.Deviate * seen.StandardError, allowance.Step));

        double low = below == default ? seen.Low : seen.Value - Reach(seen.Value - seen.Low, below);
        double high = above == default ? seen.High : seen.Value + Reach(seen.High - seen.Value, above);
        return seen with
        {
            Low = shape == Shape.Difference ? low : Math.Max(0, low),
            High = shape == Shape.Share ? Math.Min(1, high) : high,
        };
    }

    private Estimate Failures(int c)
    {
        long sum = counts[layout.Component(c)];
        long squares = counts[layout.Component(c) + 1];

        // Where no trial had two failures, their mean is a proportion.
        bool isProportion = sum == squares && sum < tally.Trials;
        Estimate seen = isProportion
            ? intervals.Proportion(sum)
            : intervals.Ratio(new(sum, tally.Trials, squares, sum, tally.Trials), Shape.Amount);
        return seen.IsDefined ? Widened(seen, default, BlindSpots.AboveFailures(c)) : seen;
    }

    private IEnumerable<(string Name, Estimate Estimate)> In(Group group) =>
        layout.Statistics.Where(s => s.Group == group).Select(s => (s.Name, Of(s)));

    private Estimate Of(Group group, string name)
    {
        Statistic? statistic = ByName[(group, name)].FirstOrDefault();
        return statistic is null ? Estimate.Undefined : Of(statistic);
    }

    private Estimate Proportion(int place) => intervals.Proportion(counts[place]);

    private Estimate ShareOfTrials(int column) => intervals.Proportion(tally.SumOf(column));

    private Estimate ChanceOf(int outcome) =>
        Outcomes.RuleThatEmpties(outcome) is null ? ShareOfTrials(layout.Outcome(outcome)) : default;

    // Counts are whole numbers, so their difference is exact.
    private Estimate ChanceOf(Ending ending)
    {
        if (ending.IsPath)
        {
            return Proportion(layout.PathCompleted + ending.Path);
        }

        long rescued = counts.Skip(layout.PathCompleted).Take(plan.Paths.Length).Sum();
        return ending == Ending.Loss
            ? intervals.Proportion(tally.SumOf((int)Column.Failed) - rescued)
            : ShareOfTrials((int)Column.Succeeded);
    }

    // Whether a history goes round the loop of a steady state at all depends on how long it is followed.
    private IEnumerable<PathResult> Paths()
    {
        List<int> loop = IsSteady ? plan.Course.IndexesOfPathsFrom([plan.Course.LastPhase]) : [];
        Estimate Share(int first, int p) => loop.Contains(p) ? Estimate.Undefined : Proportion(first + p);
        return plan.Paths.Select((path, p) =>
            new PathResult(path.Name, Share(layout.PathEntered, p), Share(layout.PathCompleted, p)));
    }

    private IEnumerable<StockResult> Stocks() => In(Group.PartsUsed)
        .Select(stock => new StockResult(stock.Name, stock.Estimate, Of(Group.RunsOut, stock.Name)));

    private IEnumerable<WatchResult> Watches() => In(Group.WatchProbability)
        .Select(watch => new WatchResult(watch.Name, Of(Group.WatchTime, watch.Name), watch.Estimate));

    // One for each group of passes through one phase. A trial fails only once, so the counts of several passes add up.
    // The phase is completed with its last pass, even if a branch has left out an earlier one.
    private IEnumerable<PhaseResult> PhaseResults(IEnumerable<int[]> groups, Func<int[], Estimate> downtimeOf)
    {
        int[] phases = plan.Course.Line;
        long[] stoppedBy = Cumulative(layout.PassesDone, phases.Length);
        foreach (int[] passes in groups)
        {
            bool holdsWindow = IsSteady && passes[^1] == phases.Length - 1;
            Estimate Share(long count) => holdsWindow ? Estimate.Undefined : intervals.Proportion(count);
            yield return new(
                plan.Phases[phases[passes[0]]].Name,
                Share(tally.Trials - stoppedBy[passes[^1]]),
                Share(passes.Sum(pass => counts[layout.FailedIn + pass])),
                Share(passes.Sum(pass => counts[layout.FailedOnEntry + pass])))
            {
                Downtime = downtimeOf(passes),
            };
        }
    }

    private IEnumerable<CurvePoint> Curve()
    {
        long[] Sums(int curve) => Cumulative(curve, layout.Grid.Times.Count);
        long[] failed = Sums(layout.FailedCurve);
        long[] ended = Sums(layout.EndedCurve);
        long[] down = Sums(layout.DownCurve);
        Estimate[] underWay = Blame.AvailabilityUnderWay(failed, ended, down);
        long[][] watches = [.. plan.Watches.Select((_, w) => Sums(layout.WatchCurve(w)))];
        OrderedDictionary<string, Estimate> WatchesAt(int place) => new(plan.Watches
            .Select((watch, w) => KeyValuePair.Create(watch.Name, intervals.Proportion(watches[w][place]))));

        return
            from time in layout.Grid.Times
            let place = layout.Grid.PlaceOfReport(time)
            select new CurvePoint(time)
            {
                Reliability = intervals.Proportion(tally.Trials - failed[place]),
                Unreliability = intervals.Proportion(failed[place]),
                Completed = intervals.Proportion(ended[place]),
                Availability = intervals.Proportion(tally.Trials - down[place]),
                Unavailability = intervals.Proportion(down[place]),
                AvailabilityUnderWay = underWay[place],
                Watches = WatchesAt(place),
            };
    }

    private IEnumerable<ComponentResult> Components()
    {
        double outages = tally.SumOf((int)Column.Outages);
        double squares = tally.SumOf((int)Column.Outages, (int)Column.Outages);
        Estimate ShareOfOutages(int first, SlotSums more = default) => intervals.Ratio(
            new(counts[first] + more.X, outages, counts[first + 1] + more.XX, counts[first + 2] + more.XY, squares),
            Shape.Share);

        for (int c = 0; c < plan.Components.Length; c++)
        {
            Component component = plan.Components[c];
            Estimate failures = IsSteady ? Estimate.Undefined : Failures(c);
            SlotSums shared = tally.Blame.SumsOf(BlameTally.SlotOf(c, BlameKind.SetOff));
            Estimate setOff = ShareOfOutages(layout.Component(c) + 2, shared);
            Estimate involved = component.IsCommonCause ? Estimate.Undefined : ShareOfOutages(layout.Component(c) + 5);
            yield return new(component.RowName, failures, setOff, involved)
            {
                Downtime = Blame.Downtime(c),
                PlannedDowntime = Blame.PlannedDowntime(c),
                LossShare = Blame.LossShare(c),
            };
        }
    }

    private long[] Cumulative(int first, int length)
    {
        long sum = 0;
        return [.. counts.Skip(first).Take(length).Select(count => sum += count)];
    }

    // A value of 0 speaks for itself, and so does a widening that is a trifle beside the value.
    private IEnumerable<string> UnseenNotes()
    {
        var widened =
            from statistic in layout.Statistics
            where statistic is { Group: Group.Measure, Shape: Shape.Amount or Shape.Share or Shape.Difference }
            let estimate = Of(statistic)
            where estimate.Value > 0 && estimate.IsMostlyUnseen(confidence)
            where estimate.High - estimate.Low > TellingWidth * estimate.Value
            let isAbove = estimate.High - estimate.Value >= estimate.Value - estimate.Low
            let cause = (isAbove ? BlindSpots.Above(statistic) : BlindSpots.Below(statistic)).Cause
            where cause is not null
            group statistic.Name by cause;
        return widened.Select(measures =>
            $"Go by the interval of {Printable.List(measures)}, not by the value: it allows for {measures.Key}, "
            + "which the trials show too seldom or not at all. More trials narrow it.");
    }

    // Without a deadline, a trial that neither reaches its end nor is ended by an outage is waiting for something that
    // cannot come.
    private IEnumerable<string> StuckNotes()
    {
        if (plan.Strategy.HasDeadline || plan.EndsInForever)
        {
            yield break;
        }

        double stopped = plan.Strategy.Outage.StopsMission ? tally.SumOf((int)Column.Outages) : 0;
        double left = plan.Course.Branches ? counts[layout.LeftForGood] : 0;
        double stuck = tally.Trials - tally.SumOf((int)Column.Ended) - stopped - left;
        if (stuck > 0)
        {
            yield return $"Under {plan.Strategy.Name}, {Printable.Number(100 * stuck / tally.Trials, 3)}% "
                + $"of the trials wait for ever for {Printable.List(Hindrances(), "or")}. "
                + "They fail, and their costs and times are counted only up to there, which makes them look cheap.";
        }
    }

    private IEnumerable<string> Hindrances()
    {
        (bool MayBe, string What)[] all =
        [
            (true, "a repair that cannot be made"),
            (plan.Strategy.Tasks.Count > 0, "a task that cannot be finished"),
            (plan.Course.PhasesOnMission.Any(phase => phase.Work is not null), "work that makes no progress"),
            (plan.Stoppages.Any(stoppage => stoppage.Lasts.IsNever), "the end of a stoppage"),
        ];
        return all.Where(each => each.MayBe).Select(each => each.What);
    }

    private IEnumerable<string> SteadyStateNotes()
    {
        if (layout.Window is not { } window)
        {
            yield break;
        }

        string Time(double time) => $"{Printable.Number(time, 3)} {plan.Unit.Symbol}";
        yield return $"The steady state is by batch means: {Printable.Count(tally.Trials)} independent histories, "
            + $"each measured for {Time(window.Length)} after a warm-up of at least {Time(window.WarmUp)}.";
        if (window.NoteOnStaggering(plan) is { } staggering)
        {
            yield return staggering;
        }

        if (SteadyState.NoteOnFixedCost(plan) is { } fixedCost)
        {
            yield return fixedCost;
        }

        if (WhyUnsteady() is { } reason)
        {
            yield return $"Do not rely on these figures: {reason}";
        }
    }

    private string? WhyUnsteady()
    {
        if (layout.Window is { IsTooShort: true })
        {
            return "the shards are from pms 0.1, whose warm-up may not have reached this steady state. "
                + "Run the mission again.";
        }

        Estimate drift = IsSteady ? Of(Group.Drift, "") : default;
        return drift.StandardError > 0 && Math.Abs(drift.Value) > TellingDrift * drift.StandardError
            ? "the down time differs between the first and second halves of the histories, "
                + "so the system has not reached a steady state, and may have none."
            : null;
    }
}
