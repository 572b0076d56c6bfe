using Pms.Engines.StateMachine;
using Pms.Engines.Statistics;
using Pms.Model;
using Pms.Model.Plans;

namespace Pms.Engines.Unseen;

// The jumps in output, crews, tasks, stoppages and their costs.
internal sealed partial class BlindSpots
{
    private readonly Dictionary<bool, Allowance> prolongings = [];
    private Allowance? heldStill;

    private Layout Columns => tally.Layout;

    private Meters Meters => tally.Layout.Meters;

    private JobBounds Jobs => Repairs.Jobs;

    private OutputSwing Swing => field ??= new(plan);

    private OutageBounds OfOutput => field ??= new(plan, Length, Failures, Repairs, readsOutput: true);

    private TaskOccasions Occasions => field ??= FindOccasions();

    private TaskOccasions OccasionsForGood => field ??= new(tally, Length, Jobs, Length.Mean, 0, []);

    private IEnumerable<int> Tasks => Enumerable.Range(0, plan.Strategy.Tasks.Count);

    private double OnPaths => Detours.All
        .Select(detour => detour.Stays.Sum(stay => stay.Time))
        .Append(TrialLength.TimedAmong(plan.Course.PathUses).Sum(use => use.Count * use.Phase.Duration!.Mean))
        .Max();

    // By column. Each is worked out only when it is asked for.
    private Dictionary<int, Func<IEnumerable<Jump>>> OfOperations => field ??= ListOperations();

    // A failure holds up the work for as long as it lasts. One that lasts for good slows all the rest of it.
    private IEnumerable<Jump> SlowWork => !Length.HasWork ? [] : OfOutput.InDownTime(mustEnd: true).Concat(
        from stretch in OfOutput.InDownTime()
        where stretch.Size >= Math.Min(Repairs.ForGood, Length.Long)
        select stretch.UpTo(Length.Long).Times(Swing.Slowdown - 1));

    // One that halts it keeps the trial going until its deadline.
    private IEnumerable<Jump> HeldWork => Length.HasWork ? SlowWork.Concat(OfOutput.InDownTime()) : [];

    // All that keeps the mission clock going, also where the mission then never ends.
    private IEnumerable<Jump> Prolongings =>
    [
        .. Delays(tally.Trials),
        .. Ageing,
        .. Waits(OfSystem.InDownTime()),
        .. Length.HasWorkshop ? Repairs.Shortages : [],
    ];

    // In a steady state: whatever may hold everything else still for a while.
    private Jump[] Standstills => field ??=
    [
        .. Repairs.LongRepairs,
        .. Repairs.Shortages.Where((_, s) => RepairBounds.IsRestocked(plan.Strategy.Stocks[s])),
        .. Tasks.Select(Jobs.LongTask),
        .. Length.LongStoppages,
        .. Length.StoppagesBeyondWarmUp,
        .. Repairs.BeyondWarmUp(),
        .. DelaysBy(Detours.All),
    ];

    // In a steady state, as a number of whole histories.
    private Allowance HeldStill =>
        heldStill ??= Allowance.For(Standstills, missed, tally.Trials).Times(1 / Length.Mean);

    /// <summary>What unseen jumps take from a statistic, beyond a trial that loses all that the mean one has.</summary>
    private Allowance LossesOf(Statistic statistic, RatioSums sums)
    {
        if (Meters.Count == 0)
        {
            return default;
        }

        int lost = Columns.Meter(Meters.LostOutput);
        double priceOfGain = statistic.Numerator switch
        {
            _ when !Columns.MayGainOutput => 0,
            var column when column == lost => 1,
            var column when column == (int)Column.Cost || column == Columns.CostOf(MeteredCost.LostOutput) =>
                plan.Strategy.LostOutputCost ?? 0,
            _ => 0,
        };
        Allowance total = priceOfGain > 0 ? Allowance.For(Gains(), missed, tally.Trials).Times(priceOfGain) : default;
        if (Columns.MayGainOutput && statistic.Denominator == Columns.NominalOutput)
        {
            total += OfColumn(lost, trustsBounds: true);
        }

        Allowance whileStill = plan.AsksSteadyState ? HeldStill.Times(Math.Abs(sums.Ratio) / tally.Trials) : default;
        return total.Times(1 / sums.Y) + whileStill;
    }

    /// <summary>A longer trial gathers more of a meter, or of its cost, at the rate that the others did.</summary>
    private Allowance InLongerTrials(int column, bool trustsBounds)
    {
        // The output has a bound of its own, and the fixed cost is paid once.
        bool isOutput = Meters.HasOutput && column == Columns.Meter(Meters.Output);
        if (column < Columns.Meter(0) || column >= Columns.NominalOutput || isOutput || plan.AsksSteadyState)
        {
            return default;
        }

        if (!prolongings.TryGetValue(trustsBounds, out Allowance time))
        {
            time = AllowanceFor(Prolongings, trustsBounds);
            prolongings[trustsBounds] = time;
        }

        return Length.OnMissionClock > 0 ? time.Times(Math.Abs(MeanOf(column)) / Length.OnMissionClock) : default;
    }

    private double MeanOf(int column) => tally.SumOf(column) / tally.Trials;

    private Dictionary<int, Func<IEnumerable<Jump>>> ListOperations()
    {
        Dictionary<int, Func<IEnumerable<Jump>>> jumps = new() { [Columns.FixedCost] = () => [] };
        if (Meters.Count == 0)
        {
            return jumps;
        }

        if (Meters.HasOutput)
        {
            jumps[Columns.Meter(Meters.Output)] = InOutput;
            jumps[Columns.Meter(Meters.LostOutput)] = InLostOutput;
        }

        foreach (int s in Enumerable.Range(0, plan.Stoppages.Count))
        {
            jumps[Columns.Meter(Meters.StoppageTime(s))] =
                () => [Length.LongStoppages[s], Length.StoppagesBeyondWarmUp[s], .. HaltsInDetours];
        }

        foreach (int k in Enumerable.Range(0, plan.Strategy.NamedCrews.Count))
        {
            jumps[Columns.Meter(Meters.CrewTime(k))] = () => InWorkOf(k, perTime: 1, perCall: 0);
            jumps[Columns.Meter(Meters.CrewJobs(k))] = () => InWorkOf(k, perTime: 0, perCall: 1);
            jumps[Columns.Meter(Meters.CrewWait(k))] = () => InQueueOf(k);
        }

        foreach (int t in Tasks)
        {
            jumps[Columns.Meter(Meters.TaskCount(t))] = () => PerTask([t], _ => 1);
            jumps[Columns.Meter(Meters.TaskWait(t))] = () => InWaitOf(t);
        }

        Strategy strategy = plan.Strategy;
        jumps[Columns.CostOf(MeteredCost.Crew)] =
            () => strategy.NamedCrews.SelectMany((crew, k) => InWorkOf(k, crew.Cost ?? 0, crew.CallCost ?? 0));
        jumps[Columns.CostOf(MeteredCost.Task)] = () => PerTask(Tasks, t => strategy.Tasks[t].Cost ?? 0);
        jumps[Columns.CostOf(MeteredCost.Holding)] = InHoldingCost;
        jumps[Columns.CostOf(MeteredCost.LostOutput)] = () => InLostOutput()
            .Append(IfMissionFails(Jump.Product(OnPaths, Swing.Nominal)))
            .Select(jump => jump.Times(strategy.LostOutputCost ?? 0));
        return jumps;
    }

    // In a steady state a task keeps its full pace only while something is down or stopped. In a mission it may do so
    // throughout.
    private TaskOccasions FindOccasions()
    {
        double span = plan.AsksSteadyState
            ? Standstills.Select(jump => jump.Size).Where(double.IsFinite).DefaultIfEmpty().Max()
            : Length.Long + OnPaths;
        double slack = Components.Select(Failures.Slack).DefaultIfEmpty().Max();
        double furtherFailures = plan.AsksSteadyState ? slack * span / Length.Mean : slack;
        return new(tally, Length, Jobs, span, furtherFailures, Detours.All);
    }

    // What sets a history of a steady state apart may keep a task at its full pace for good.
    private IEnumerable<Jump> PerTask(IEnumerable<int> tasks, Func<int, double> price)
    {
        Jump[] jumps = [.. Occasions.Of(tasks, price)];
        if (!plan.AsksSteadyState || OfSystem.OfEarlyLoss == 0)
        {
            return jumps;
        }

        double forGood = OccasionsForGood.Of(tasks, price).Sum(jump => jump.Size);
        return [.. jumps, new("an early loss", null, forGood, forGood * OfSystem.OfEarlyLoss)];
    }

    private IEnumerable<Jump> Gains() =>
        OfOutput.InDownTime().Concat(DelaysBy(Detours.All)).Select(stretch => stretch.Times(Swing.Gain));

    private IEnumerable<Jump> InLostOutput() =>
        OfOutput.InDownTime().Concat(SlowWork).Concat(DelaysBy(Detours.All)).Select(time => time.Times(Swing.Nominal));

    // A trial may get further than the others, and lose less on the way.
    private IEnumerable<Jump> InOutput()
    {
        double most = Swing.Nominal + Swing.Gain;
        IEnumerable<Jump> inDetours = DelaysBy(Detours.All).Select(time => time.Times(most));
        if (plan.AsksSteadyState)
        {
            return Gains().Concat(inDetours);
        }

        double MostOf(Phase phase) => phase.Work?.Mean ?? (phase.Output is null ? 0 : phase.Duration!.Mean * most);
        double planned = Length.Timed.Sum(use => use.Count * MostOf(use.Phase));
        bool isOpenEnded = plan.EndsInForever || Length.HasWorkshop;
        double whole = planned + (isOpenEnded ? Length.Long * most : 0);
        IEnumerable<Jump> longer = isOpenEnded ? Ageing : LongPhases;
        return
        [
            new("a trial that gets far", null, whole * (1 - Instant.Tolerance) - MeanOf(Columns.Meter(Meters.Output))),
            .. longer.Select(time => time.Times(most)),
            .. inDetours,
        ];
    }

    private IEnumerable<Jump> InHoldingCost()
    {
        double full = plan.Strategy.Stocks.Sum(stock => stock.Parts * (stock.Holding ?? 0));
        double paid = MeanOf(Columns.CostOf(MeteredCost.Holding));
        double unpaid = full * Length.Long * (1 - Instant.Tolerance) - paid;
        return plan.AsksSteadyState
            ? [new("full shelves", null, unpaid, unpaid * OfSystem.OfEarlyLoss)]
            : [new("full shelves", null, unpaid), IfMissionFails(Jump.Product(full, OnPaths))];
    }

    private IEnumerable<Jump> InWorkOf(int k, double perTime, double perCall)
    {
        Crew crew = plan.Strategy.NamedCrews[k];
        double Price(double work) => perCall + Jump.Product(perTime, Math.Min(work, Repairs.LongestDraw));
        double OfRepair(int c) => Price(plan.Components[c].Repair!.Mean);
        double OfTask(int t) => Price(plan.Strategy.Tasks[t].Takes?.Mean ?? 0);
        return
        [
            new Jump("a long job of", crew.Name, Jobs.LongestJobs[k], MostWorkOf(k)).Times(perTime),
            .. PerRepair(crew.Repairs, OfRepair),
            .. PerTask(Jobs.TasksOf(k), OfTask),
            .. Repairs.BeyondWarmUp().Select(jump => jump.Times(perTime)),
        ];
    }

    // Only repairs have a bound on how often they come.
    private double MostWorkOf(int k) => Jobs.TasksOf(k).Any()
        ? double.PositiveInfinity
        : plan.Strategy.NamedCrews[k].Repairs.Where(c => Repairs.IsRepaired[c]).Sum(c => Repairs.LongRepairs[c].Most);

    // While one job stands still, others are called for and join it. Those with one cause all come at once.
    private IEnumerable<Jump> InQueueOf(int k)
    {
        Crew crew = plan.Strategy.NamedCrews[k];
        double standstill = Jobs.Standstill(k);
        double calls = MeanOf(Columns.Meter(Meters.CrewJobs(k)));
        double meanwhile = Length.OnMissionClock > 0 ? calls * standstill / Length.OnMissionClock : 0;
        double joining = Math.Min(Jobs.JobsOf(k), 1 + meanwhile);
        double atOnce = Repairs.Cascades
            .Select(cascade => cascade.Sum(c => Jobs.CrewOf(c) == k ? 1 : 0))
            .Append(Jobs.TasksOf(k).Count(Occasions.IsSeldom))
            .Max();
        double rounds = Math.Max(1, atOnce / Math.Max(1, crew.Count ?? int.MaxValue) / 2);
        double wait = Math.Min(Repairs.LongestDraw, standstill * rounds);
        double usual = calls > 0 ? MeanOf(Columns.Meter(Meters.CrewWait(k))) / calls : standstill;
        return
        [
            new("a long wait for", crew.Name, Math.Max(standstill * joining, wait * atOnce)),
            .. InWorkOf(k, perTime: 0, perCall: Math.Min(usual, standstill)),
        ];
    }

    private IEnumerable<Jump> InWaitOf(int t)
    {
        PlannedTask task = plan.Strategy.Tasks[t];
        double forParts = task.Renews.Select(renewal => Repairs.WaitForPart(renewal.Component)).DefaultIfEmpty().Max();
        double longest = Jobs.Turnaround(task.Crew, 0) + forParts;
        double waited = tally.SumOf(Columns.Meter(Meters.TaskWait(t)));
        double usual = Math.Min(longest, Jobs.Finished(t) > 0 ? waited / Jobs.Finished(t) : longest);
        return PerTask([t], _ => usual)
            .Select(jump => jump.UpTo(Length.Long))
            .Append(new("a long wait of the task", task.Name, longest));
    }

    private IEnumerable<Jump> InPartsOfTasks(Stock stock)
    {
        Dictionary<int, int> parts = stock.Components.SelectMany(Jobs.TasksThatRenew).CountBy(t => t).ToDictionary();
        return parts.Count == 0 ? [] : PerTask(parts.Keys.Order(), t => parts[t]);
    }
}
