using Pms.Engines.StateMachine;
using Pms.Engines.Statistics;
using Pms.Model;
using Pms.Model.Plans;

namespace Pms.Engines.Unseen;

/// <summary>
/// Trials cannot show what they never drew, but the plan says what could be drawn. This lists, for each mean and ratio,
/// the jumps that could move it. It reads only the plan and the tally, so merged shards get the intervals of a whole
/// run.
/// </summary>
internal sealed partial class BlindSpots
{
    private readonly Tally tally;
    private readonly Plan plan;
    private readonly double missed;
    private readonly LongDraws longDraws;
    private readonly bool isCertain;
    private readonly Dictionary<(int Column, bool TrustsBounds), Allowance> known = [];

    /// <param name="tally">It has at least one trial.</param>
    /// <param name="deviate">
    /// Of the confidence. As in Wilson's interval, a run may lack what is due its square times.
    /// </param>
    public BlindSpots(Tally tally, double deviate)
    {
        this.tally = tally;
        plan = tally.Layout.Plan;
        missed = deviate * deviate;
        longDraws = new(missed);
        isCertain = !Chances.InAnything(plan);
    }

    private TrialLength Length => field ??= new(tally, longDraws);

    private FailureBounds Failures => field ??= new(tally, Length);

    private RepairBounds Repairs => field ??= new(tally, Length, Failures, longDraws);

    private OutageBounds OfSystem => field ??= new(plan, Length, Failures, Repairs);

    private IEnumerable<int> Components => Enumerable.Range(0, plan.Components.Length);

    /// <summary>In the statistic's own unit. Its denominator is above 0.</summary>
    public Allowance Above(Statistic statistic)
    {
        if (isCertain)
        {
            return default;
        }

        RatioSums sums = tally.SumsOf(statistic);
        Allowance ofJumps = OfColumn(statistic.Numerator, trustsBounds: sums.X != 0);
        return (ofJumps + Unsettled(statistic, sums)).Times(1 / sums.Y);
    }

    public Allowance Below(Statistic statistic)
    {
        RatioSums sums = tally.SumsOf(statistic);
        bool isEndTime = statistic.Numerator == (int)Column.EndTime;
        if (isCertain || (isEndTime && !plan.Course.MayBeCutShort))
        {
            return default;
        }

        Allowance unsettled = Unsettled(statistic, sums).Times(1 / sums.Y);
        if (statistic.Denominator == (int)Column.Outages)
        {
            return OfColumn((int)Column.Outages, trustsBounds: true).Times(sums.Ratio / sums.Y) + unsettled;
        }

        if (Columns.HasFixedCost && statistic.Numerator == Columns.FixedCost)
        {
            return default;
        }

        // A trial that goes wrong can lose no more than the mean one has, but for the fixed cost. A meter can also
        // fall short by a draw of a task or a stoppage, with nothing failed.
        bool hasFixedCost = Columns.HasFixedCost && statistic.Numerator == (int)Column.Cost;
        double atStake = Math.Abs(sums.Ratio - (hasFixedCost ? plan.Strategy.FixedCost!.Value : 0));
        double chance = plan.AsksSteadyState ? OfSystem.OfEarlyLoss : Failures.OfAnyUpset;
        Jump early = (Meters.Count == 0 && !plan.Course.Branches) || plan.AsksSteadyState
            ? new("an early failure", null, 1, chance)
            : new("a trial that falls short", null, 1);
        double trials = isEndTime ? sums.Y : tally.Trials;
        Allowance ofLoss = AllowanceFor([early], trustsBounds: true).Times(atStake / trials);
        Allowance ofRatio = Dilution(statistic, sums) + OfLongOutages(statistic, sums);
        return ofLoss + unsettled + LossesOf(statistic, sums) + ofRatio;
    }

    // A long outage lowers the rate of outages, since no other begins in it.
    private Allowance OfLongOutages(Statistic statistic, RatioSums sums) =>
        statistic is { Numerator: (int)Column.Outages, Denominator: (int)Column.Worked }
            ? OfColumn((int)Column.Down, trustsBounds: true).Times(sums.Ratio / sums.Y)
            : default;

    /// <summary>
    /// For a component's failures per mission. A spare that is seldom called on may then fail many times.
    /// </summary>
    public Allowance AboveFailures(int c)
    {
        if (isCertain || !MayFailAgain(c))
        {
            return default;
        }

        double inDetour = Detours.All.Select(each => each.Stays.Sum(stay => FailuresIn(stay, c))).Append(0).Max();
        return new Allowance(0, missed, null).Times((1 + Failures.Slack(c) + inDetour) / tally.Trials);
    }

    private bool MayFailAgain(int c) => plan.Components[c].Repair is not null
        || (plan.Strategy.Tasks.Count > 0 && Jobs.TasksThatRenew(c).Any())
        || (plan.Course.Branches && plan.Phases.Any(phase => phase.Renewals.Any(renewal => renewal.Component == c)));

    private static Jump Unbounded(Jump jump) =>
        jump.Most == 0 || double.IsInfinity(jump.Size) ? jump : jump with { Most = double.PositiveInfinity };

    // No number of histories shows what a spare does at an age that it does not reach. It may do more then, or less.
    private Allowance Unsettled(Statistic statistic, RatioSums sums)
    {
        if (tally.Layout.Window is not { Young: [_, ..] young } window)
        {
            return default;
        }

        bool isPerOutage = statistic.Denominator == (int)Column.Outages;
        double Effect(YoungSpare spare) =>
            RateIn(statistic.Numerator, spare) + (isPerOutage ? sums.Ratio * RateIn((int)Column.Outages, spare) : 0);

        string name = plan.Components[young.MaxBy(Effect)!.Component].Name;
        double shift = young.Sum(Effect) * window.Length * tally.Trials;
        return shift > 0 ? new(shift, 0, $"the old age of '{name}'") : default;
    }

    // What it can add to a column in a unit of time. While it is down, others may fail in its place or queue behind it.
    private double RateIn(int column, YoungSpare spare)
    {
        int c = spare.Component;
        double failures = spare.Rate + spare.ShareDown * Failures.Rate;
        double inItsPlace = spare.ShareDown * RepairSlack(Components, other => plan.Components[other].RepairCost ?? 0);
        Column[] costs = [Column.RepairCost, Column.ReplacementCost, Column.DowntimeCost];
        return (Column)column switch
        {
            Column.Outages => failures,
            Column.Cost => costs.Sum(cost => RateIn((int)cost, spare)),
            Column.RepairCost => spare.Rate * (plan.Components[c].RepairCost ?? 0) + inItsPlace,
            Column.ReplacementCost => spare.Rate * (plan.Strategy.Replacements.GetValueOrDefault(c)?.Cost ?? 0),
            Column.DowntimeCost => spare.ShareDown * (plan.Strategy.DowntimeCost ?? 0),
            Column.RenewalCost => 0,
            _ => column >= tally.Layout.PartsUsed(0) ? failures : spare.ShareDown,
        };
    }

    // Where no trial added anything, the interval is the whole answer, and so rests on the trials alone.
    private Allowance OfColumn(int column, bool trustsBounds)
    {
        if (known.TryGetValue((column, trustsBounds), out Allowance allowance))
        {
            return allowance;
        }

        // One failure can bring several kinds of cost.
        IEnumerable<int> parts = column == (int)Column.Cost
            ? tally.Layout.Statistics.Where(each => each.Group == Group.Cost).Select(each => each.Numerator)
            : [column];
        foreach (int part in parts)
        {
            allowance += AllowanceFor(JumpsIn(part), trustsBounds) + InLongerTrials(part, trustsBounds);
        }

        known[(column, trustsBounds)] = allowance;
        return allowance;
    }

    // The plan's bounds on how often things happen count each pass once, which a path that rejoins undoes.
    private Allowance AllowanceFor(IEnumerable<Jump> jumps, bool trustsBounds) =>
        Allowance.For(trustsBounds && !plan.Course.MayRejoin ? jumps : jumps.Select(Unbounded), missed, tally.Trials);

    private IEnumerable<Jump> JumpsIn(int column) => (Column)column switch
    {
        Column.Up when plan.AsksSteadyState => DelaysBy(Detours.All),
        Column.Up => [new("a trial without an outage", null, Length.Long), .. SlowWork, .. DelaysBy(Detours.All)],
        Column.EndTime => InEndTime(),
        Column.FailureTime => [.. Delays(tally.Trials), .. LongLives, .. DelaysBy(Detours.All), .. WithoutFailure],
        Column.Down => [.. OfSystem.InDownTime(), .. Accrued(column, LongWork), .. DownTimeInDetours()],
        Column.Outages => [.. OfSystem.InNumber(), .. Accrued(column, LongWork), .. OutagesInDetours()],
        Column.DowntimeCost when plan.Strategy.Outage.StopsMission => [],
        Column.DowntimeCost => JumpsIn((int)Column.Down).Select(jump => jump.Times(plan.Strategy.DowntimeCost ?? 0)),
        Column.FailureCost when tally.SumOf((int)Column.Failed) == tally.Trials => [],
        Column.FailureCost => [IfMissionFails(plan.Strategy.FailureCost ?? 0)],
        Column.RepairCost =>
            PerRepair(Components, c => plan.Components[c].RepairCost ?? 0).Concat(Accrued(column, Ageing)),
        Column.ReplacementCost => InReplacementCost().Concat(Accrued(column, Ageing)),
        Column.RenewalCost => InRenewalCost().Concat(RenewalsInDetours()),
        _ when column >= Columns.Meter(0) => OfOperations[column](),
        _ => InGaugeOrStock(column)
            .Concat(Accrued(column, Ageing.Concat(Length.LongStoppages)))
            .Concat(GaugeInDetours(column)),
    };

    private IEnumerable<Jump> LongPhases => Length.LongPhases(tally.Trials);

    private IEnumerable<Jump> LongWork => LongPhases.Concat(HeldWork);

    private Jump[] LongLives =>
        field ??= plan.EndsInForever && plan.Strategy.Outage.StopsMission ? [.. InFailureTime()] : [];

    // All that prolongs the time in which components age.
    private Jump[] Ageing => field ??= Jump.Condensed(
    [
        .. LongPhases,
        .. LongLives,
        .. Waits(plan.Strategy.Outage.PausesAgeing ? [] : OfSystem.InDownTime()),
        .. HeldWork,
        .. DelaysBy(Detours.All),
    ]);

    private Jump[] Weakenings => field ??= Jump.Condensed([.. Components.Select(OfSystem.Weakened)]);

    // What holds up the mission: its outages under Type II, and any repair or task in the workshop.
    private IEnumerable<Jump> Waits(IEnumerable<Jump> outages) =>
    [
        .. plan.Strategy.Outage.PausesWork ? outages : [],
        .. Length.HasWorkshop ? Repairs.LongRepairs.Concat(Repairs.Cascades.Select(Repairs.Backlog)) : [],
        .. Length.HasWorkshop ? Tasks.Select(Jobs.LongTask) : [],
        .. Length.HasWorkshop
            ? Repairs.Shortages.Where((_, s) => RepairBounds.IsRestocked(plan.Strategy.Stocks[s]))
            : [],
    ];

    // A longer trial gathers more of a column, at the rate that the others did.
    private IEnumerable<Jump> Accrued(int column, IEnumerable<Jump> delays)
    {
        double rate = Length.Mean > 0 ? tally.SumOf(column) / tally.Trials / Length.Mean : 0;
        return delays.Select(delay => delay.Times(rate));
    }

    private IEnumerable<Jump> Delays(double trials)
    {
        bool canWait = plan.Strategy.Outage.PausesWork || Length.HasWorkshop;
        IEnumerable<Jump> waits = canWait ? Waits(OfSystem.InDownTime(mustEnd: true)) : [];
        IEnumerable<Jump> delays = [.. Length.LongPhases(trials), .. waits, .. SlowWork, .. DelaysBy(Detours.ThatEnd)];
        delays = delays.Select(delay => delay.Times(Length.Weather)).Concat(Length.LongStoppages);
        if (plan.Strategy.Works is not { } hours)
        {
            return delays;
        }

        // The least delay can put the end off to the next working day.
        return delays
            .Where(delay => delay is { Size: > 0, Most: > 0 })
            .Select(delay => delay.Times(hours.Period / hours.Length + (hours.Period - hours.Length) / delay.Size));
    }

    private IEnumerable<Jump> InEndTime()
    {
        double ended = tally.SumOf((int)Column.Ended);
        double timeLeft = plan.Strategy.Deadline - tally.SumOf((int)Column.EndTime) / ended;
        return Delays(ended).Select(delay => delay.UpTo(timeLeft));
    }

    private IEnumerable<Jump> InFailureTime()
    {
        const int Time = (int)Column.FailureTime;
        double mean = tally.SumOf(Time) / tally.Trials;
        double spread = Math.Sqrt(Math.Max(0, tally.SumOf(Time, Time) / tally.Trials - mean * mean));
        Phase last = plan.Course.LastPhase;
        return from top in last.Leaves.Select(leave => leave.When).Prepend(last.Top)
               select new LongLife(plan, top).Beyond(Math.Min(1, missed / tally.Trials), mean, spread);
    }

    private Jump IfMissionFails(double size) =>
        new("a failure of the mission", null, size, size * Failures.OfAnyUpset);

    // What falls due faster than the trials showed, while a component is down or the mission is drawn out.
    private IEnumerable<Jump> AtFullDuty(double slack) =>
        slack > 0 ? Weakenings.Concat(Ageing).Select(time => time.Times(slack)) : [];

    private double RepairSlack(IEnumerable<int> priced, Func<int, double> price) => Length.Mean > 0
        ? priced.Where(c => Repairs.IsRepaired[c]).Sum(c => price(c) * Failures.Slack(c)) / Length.Mean
        : 0;

    // A repair's own price, and that of the repairs of whatever fails with it, works harder meanwhile, or is on a path.
    private IEnumerable<Jump> PerRepair(IEnumerable<int> components, Func<int, double> price)
    {
        HashSet<int> repaired = [.. components.Where(c => Repairs.IsRepaired[c])];
        int[] priced = [.. repaired.Order()];
        double Price(int c) => repaired.Contains(c) ? price(c) : 0;
        Jump RepairOf(int c) => new("a repair of", plan.Components[c].Name, 1, Failures.Most[c]);
        return
        [
            .. priced.Select(c => RepairOf(c).Times(Price(c))),
            .. Repairs.Cascades.Select(cascade => cascade.Adding(cascade.Sum(Price))),
            .. AtFullDuty(RepairSlack(priced, price)),
            IfMissionFails(priced.Sum(c => Jump.Product(Price(c), Failures.OnPaths(c)))),
            .. RepairsInDetours(priced, Price),
        ];
    }

    private IEnumerable<Jump> InReplacementCost()
    {
        double planned = plan.Strategy.Replacements.OrderBy(each => each.Key)
            .Sum(each => Jump.Product(each.Value.Cost ?? 0, Failures.ReplacementRate(each.Key)));
        double seen = Length.Mean > 0 ? tally.SumOf((int)Column.ReplacementCost) / tally.Trials / Length.Mean : 0;
        return SingleReplacements().Concat(AtFullDuty(planned - seen)).Concat(ReplacementsInDetours(planned));
    }

    private IEnumerable<Jump> SingleReplacements() =>
        from each in plan.Strategy.Replacements
        where Failures.Replacements(each.Key) > 0
        orderby each.Key
        select new Jump("a replacement of", plan.Components[each.Key].Name, each.Value.Cost ?? 0);

    // A trial may get further than any did, or take a path.
    private IEnumerable<Jump> InRenewalCost()
    {
        if (plan.AsksSteadyState)
        {
            return [];
        }

        double paid = tally.SumOf((int)Column.RenewalCost) / tally.Trials;
        double unpaid = RenewalCostFrom(Course.Start) * (1 - Instant.Tolerance) - paid;
        double onPaths = Enumerable.Range(0, plan.Paths.Length).Sum(path => RenewalCostFrom(new Place(path, 0)));
        return [new("a trial that gets far", null, unpaid), IfMissionFails(onPaths)];
    }

    // What a trial pays from there to the end of the mission or the path, if nothing stops it.
    private double RenewalCostFrom(Place start)
    {
        double cost = 0;
        for (Place? next = start; next is { } place && place.Path == start.Path; next = plan.Course.After(place))
        {
            cost += plan.Course.PhaseAt(place).Renewals.Sum(renewal => renewal.Cost ?? 0);
        }

        return cost;
    }

    private IEnumerable<Jump> InGaugeOrStock(int column)
    {
        int watch = column - Layout.Integral((int)Gauge.FirstWatch);
        if (watch >= plan.Watches.Length)
        {
            Stock stock = plan.Strategy.Stocks[tally.Layout.StockAt(column)];
            return PerRepair(stock.Components, _ => 1).Concat(InPartsOfTasks(stock));
        }

        if (watch >= 0)
        {
            return new OutageBounds(plan, Length, Failures, Repairs, plan.Watches[watch]).InDownTime();
        }

        return (Gauge)(column - Layout.Integral(0)) switch
        {
            Gauge.WaitingForPart => Repairs.Shortages
                .Zip(plan.Strategy.Stocks, (wait, stock) => Queued(wait, stock.Components.Length))
                .Concat(QueuedAtOnce(Repairs.WaitForParts)),
            Gauge.WaitingForCrew when plan.Strategy.Crews == 0 => Components.Select(Repairs.Lasting),
            Gauge.WaitingForCrew => InCrewWait().Concat(QueuedAtOnce(Repairs.WaitForCrews)),
            _ => Repairs.LongRepairs.Concat(Repairs.Cascades.Select(each => each.Adding(Repairs.Work(each)))),
        };
    }

    private IEnumerable<Jump> InCrewWait()
    {
        int room = Math.Max(0, Repairs.IsRepaired.Count(isRepaired => isRepaired) - plan.Strategy.Crews!.Value);

        // While all ageing stands still, no failure joins the queue.
        OutagePolicy outage = plan.Strategy.Outage;
        bool outageStopsAll = outage.PausesAgeing || (outage.StopsMission && plan.Paths.Length == 0);
        bool mayStopAll = outageStopsAll && !Failures.IsInduced.Contains(true);
        HashSet<int> stoppers = mayStopAll ? OutageBounds.SinglePoints(plan) : [];
        double waited = tally.SumOf(Layout.Integral((int)Gauge.WaitingForCrew));
        double usualQueue = waited / tally.SumOf(Layout.Integral((int)Gauge.CrewsAtWork));
        return Repairs.LongRepairs.Select((repair, c) =>
            stoppers.Contains(c) && waited > 0 ? repair.Times(Math.Min(room, usualQueue)) : Queued(repair, room));
    }

    // No victim of a cascade waits longer than the last.
    private IEnumerable<Jump> QueuedAtOnce(Func<Cascade, double> lastWait) =>
        Repairs.Cascades.Select(cascade => cascade.Adding(cascade.Sum(_ => 1) * lastWait(cascade)));

    // While one waits so long, others fail and join it.
    private Jump Queued(Jump wait, int room) => wait.Times(Math.Min(room, 1 + Jump.Product(wait.Size, Failures.Rate)));
}
