using Pms.Engines.Draws;
using Pms.Engines.Statistics;
using Pms.Model.Plans;

namespace Pms.Engines.Rare;

/// <summary>Turns weighted sums into a result. A figure that too few trials bear on is undefined.</summary>
internal sealed class WeightedSummary
{
    private readonly Layout layout;
    private readonly Plan plan;
    private readonly WeightedTally tally;
    private readonly RunOptions options;
    private readonly Aim failure;

    // The failure, unless an outcome is the risk.
    private readonly Aim risk;
    private readonly Evidence ofRisk;

    // It is empty, and only numbers the slots.
    private readonly BlameTally slots;

    // Under Type I, the one outage is the failure.
    private readonly Aim downtime;
    private readonly Aim outages;
    private int? lastPlaceOver;

    public WeightedSummary(Layout layout, WeightedTally tally, Tuning? tuning, RunOptions options)
    {
        this.layout = layout;
        this.tally = tally;
        this.options = options;
        plan = layout.Plan;
        slots = new(layout);
        Aim AimAt(string name, Column column, Evidence evidence) =>
            new(name, evidence, tally.Trials, tuning?.Searches[column], options.Confidence);
        failure = AimAt("unreliability", Column.Failed, tally[Figure.Failed]);
        ofRisk = plan.Risk is null ? tally[Figure.Failed] : tally[Figure.Outcome, plan.Risk.Value];
        risk = plan.Risk is { } outcome ? AimAt(plan.RiskName!, (Column)layout.Outcome(outcome), ofRisk) : failure;
        downtime = plan.Strategy.Outage.StopsMission
            ? failure
            : AimAt("unavailability", Column.Down, tally[Figure.Down]);
        outages = plan.Strategy.Outage.StopsMission ? failure : AimAt("outages", Column.Outages, tally[Figure.Outages]);
    }

    /// <summary>The measure whose precision a run aims at.</summary>
    public Aim Main => plan is { Risk: null, Strategy.Outage.RunsOn: true } ? downtime : risk;

    /// <summary>That measure, and the one of the headline.</summary>
    public Aim[] Leading => Main == risk ? [risk] : [Main, risk];

    /// <summary>The relative half-width that the main measure's trials give, whatever the doubts about it.</summary>
    public double Precision => Main == risk ? risk.Precision() : downtime.Precision(tally[Figure.Worked]);

    public Estimate ChanceOfRisk => risk.Chance(ofRisk);

    private Estimate Unreliability => failure.Chance(tally[Figure.Failed]);

    private HashSet<int> OfSuccess => field ??= OutcomesOfSuccess();

    private int LastPlaceOver => lastPlaceOver ??=
        Enumerable.Range(0, layout.Grid.Times.Count + 1).LastOrDefault(place => tally[Figure.OverAt, place].Sum > 0);

    private Estimate Unavailability => downtime.ShareOfTime(tally[Figure.Down], tally[Figure.Worked]);

    /// <param name="shortfall">Why the run stopped short, or null.</param>
    /// <param name="isInterrupted">Then the doubts say nothing about the mission, and are left out.</param>
    /// <param name="notes">More to say.</param>
    public Result ToResult(string? shortfall, bool isInterrupted, IEnumerable<string> notes)
    {
        bool isDeclined = !isInterrupted && Leading.Any(aim => aim.Doubt is not null);
        Aim[] aims = [risk, failure, downtime, outages];
        string[] verdicts = isInterrupted ? [] : [.. aims.Distinct().Select(aim => aim.Verdict)];
        Estimate undefined = Estimate.Undefined;

        // Under the continuous policy, a trial that has failed still gets through its phases. Where the course
        // branches, one that has not failed may pass some over.
        bool completesUnlessFailed = !plan.Strategy.Outage.RunsOn && !plan.Course.Branches;
        int[] passes = plan.Course.Line;
        Evidence[] failedBy = Cumulative(Figure.FailedInPass, passes.Length);
        Evidence[] failedAt = Cumulative(Figure.FailedAt, layout.Grid.Times.Count);
        Estimate FailedBy(double time) => Chance(failedAt[layout.Grid.PlaceOfReport(time)]);
        PhaseResult Phase(int last, Evidence failed, Evidence onEntry, int slot) => new(
            plan.Phases[passes[last]].Name,
            completesUnlessFailed ? Chance(failedBy[last]).Complement : undefined,
            Chance(failed),
            Chance(onEntry))
        {
            Downtime = DowntimeIn(slot),
        };
        return new(plan)
        {
            Engine = RareRun.Name,
            Trials = tally.Trials,
            Seed = options.Seed,
            Confidence = options.Confidence,
            IsPartial = shortfall is not null || isDeclined,
            IsDeclined = isDeclined,
            StreamVersion = DrawStream.Version,
            Measures = new OrderedDictionary<string, Estimate>(layout.Statistics
                .Where(s => s.Group == Group.Measure)
                .Select(s => KeyValuePair.Create(s.Name, Measure(s.Name)))),
            Outcomes = OutcomeSummary.Of(layout, ChanceOfOutcome, ChanceOf),
            Phases = [.. passes.Select((_, pass) => Phase(
                pass,
                tally[Figure.FailedInPass, pass],
                tally[Figure.FailedOnEntryToPass, pass],
                slots.SlotOfPass(pass)))],
            PhaseTotals = [.. passes.Distinct().Select(phase => Phase(
                Array.LastIndexOf(passes, phase),
                tally[Figure.FailedInPhase, phase],
                tally[Figure.FailedOnEntryToPhase, phase],
                slots.SlotOfPhase(phase)))],
            Paths = [.. plan.Paths.Select(path => new PathResult(path.Name, undefined, undefined))],
            Curve = [.. layout.Grid.Times.Select(time => Point(time, FailedBy(time)))],
            Components = Components(areCommonCauses: false),
            CommonCauses = Components(areCommonCauses: true),
            Unattributed = ShareOfOutages(Figure.Unattributed, 0),
            UnattributedDowntime = DowntimeIn(BlameTally.SlotOf(slots.Nobody, BlameKind.Downtime)),
            UnattributedLoss = LossShare(slots.Nobody),
            Watches = [.. plan.Watches.Select(watch => new WatchResult(watch.Name, undefined, undefined))],
            Notes =
            [
                .. shortfall is null ? [] : new[] { shortfall },
                .. verdicts,
                .. notes,
                "Importance sampling, tuned by a pilot run whose trials are not counted. "
                    + "It does not give every figure, nor any that too few of its trials bear on.",
            ],
        };
    }

    private HashSet<int> OutcomesOfSuccess()
    {
        var outcomes = new OutcomeList(plan);
        return
        [
            outcomes.Unclaimed(Ending.Success),
            .. plan.OutcomeRules.Index()
                .Where(rule => rule.Item.Ending == Ending.Success)
                .Select(rule => outcomes.OfRule(rule.Index)),
        ];
    }

    // The trials were steered towards the risk and towards failure, so they vouch for no other kind of success.
    private Estimate ChanceOfOutcome(int outcome)
    {
        if (outcome == plan.Risk)
        {
            return ChanceOfRisk;
        }

        if (!OfSuccess.Contains(outcome))
        {
            return Chance(tally[Figure.Outcome, outcome]);
        }

        return OfSuccess.Count == 1 ? Unreliability.Complement : Estimate.Undefined;
    }

    // Unless the plan tells its outcomes, trials end as they fail, and none is followed along a path.
    private Estimate ChanceOf(Ending ending)
    {
        if (ending == Ending.Success)
        {
            return Unreliability.Complement;
        }

        return ending == Ending.Loss && plan.Course.IsPlainLine ? Unreliability : Estimate.Undefined;
    }

    private Estimate ShareOfOutages(Figure figure, int c) =>
        outages.ShareOfOutages(tally[figure, c], tally[Figure.Outages]);

    private ComponentResult[] Components(bool areCommonCauses) =>
    [
        .. Enumerable.Range(0, plan.Components.Length)
            .Where(c => plan.Components[c].IsCommonCause == areCommonCauses && layout.RowOf(c) == c)
            .Select(c => new ComponentResult(
                plan.Components[c].RowName,
                Estimate.Undefined,
                ShareOfOutages(Figure.SetOff, c),
                ShareOfOutages(Figure.Involved, c))
            {
                Downtime = DowntimeIn(BlameTally.SlotOf(c, BlameKind.Downtime)),
                PlannedDowntime = PlannedDowntime(c),
                LossShare = LossShare(c),
            }),
    ];

    private Estimate DowntimeIn(int slot) => downtime.Part(tally[Figure.Blamed, slot]);

    private Estimate PlannedDowntime(int c)
    {
        Estimate seen = DowntimeIn(BlameTally.SlotOf(c, BlameKind.PlannedDowntime));
        bool isEverStopped = plan.Strategy.MayStop.Contains(c);
        return isEverStopped || seen.IsDefined || plan.Strategy.Outage.StopsMission ? seen : default;
    }

    private Estimate LossShare(int c) =>
        risk.ShareOfLosses(tally[Figure.Blamed, BlameTally.SlotOf(c, BlameKind.Loss)]);

    // Where an outage stops the mission, all trials under way are up. Elsewhere no state is tallied by time.
    private Estimate AvailabilityUnderWay(double time) =>
        layout.Grid.PlaceOfReport(time) < LastPlaceOver ? new(1, 0, 1, 1) : Estimate.Undefined;

    private Estimate Measure(string name) => name switch
    {
        "reliability" => Unreliability.Complement,
        "unreliability" => Unreliability,
        "availability" => Unavailability.Complement,
        "unavailability" => Unavailability,
        "downtime" => downtime.Mean(tally[Figure.Down]),
        "outages" => outages.Mean(tally[Figure.Outages]),
        "outage_rate" => outages.Quotient(tally[Figure.Outages], tally[Figure.Worked]),
        "mttr" => (downtime.Doubt is null ? outages : downtime)
            .Quotient(tally[Figure.DownPerOutage], tally[Figure.Outages]),
        _ => Estimate.Undefined,
    };

    private CurvePoint Point(double time, Estimate failed) => new(time)
    {
        Reliability = failed.Complement,
        Unreliability = failed,
        Completed = Estimate.Undefined,
        Availability = Estimate.Undefined,
        Unavailability = Estimate.Undefined,
        AvailabilityUnderWay = AvailabilityUnderWay(time),
        Watches = new OrderedDictionary<string, Estimate>(
            plan.Watches.Select(watch => KeyValuePair.Create(watch.Name, Estimate.Undefined))),
    };

    private Evidence[] Cumulative(Figure figure, int length)
    {
        Evidence sum = default;
        return [.. Enumerable.Range(0, length).Select(index => sum = sum.And(tally[figure, index]))];
    }

    private Estimate Chance(Evidence x) => failure.Chance(x);
}
