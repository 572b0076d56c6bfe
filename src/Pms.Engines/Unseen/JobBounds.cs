using Pms.Engines.Statistics;
using Pms.Model.Distributions;
using Pms.Model.Plans;

namespace Pms.Engines.Unseen;

/// <summary>
/// How long the jobs of named crews, and tasks, can wait and take on the mission clock. Each time is about the longest
/// of the run, and none is above the limit.
/// </summary>
internal sealed class JobBounds
{
    private readonly Tally tally;
    private readonly Strategy strategy;
    private readonly TrialLength length;
    private readonly LongDraws longDraws;
    private readonly double limit;
    private readonly int[] crewOf;
    private readonly double[] finished;
    private readonly ILookup<int, int> tasksOf;
    private readonly ILookup<int, int> renewers;
    private readonly ILookup<int, int> stoppers;
    private readonly ILookup<int, (int Task, double Probability)> finders;

    // The tasks that the calendar brings round whatever has failed, if only by chance.
    private readonly HashSet<int> dated;

    // By crew.
    private readonly double[] queues;
    private readonly double[] delays;

    public JobBounds(Tally tally, TrialLength length, FailureBounds failures, LongDraws longDraws, double limit)
    {
        this.tally = tally;
        this.length = length;
        this.longDraws = longDraws;
        this.limit = limit;
        Plan plan = tally.Layout.Plan;
        strategy = plan.Strategy;
        finished = [.. strategy.Tasks.Select((_, task) => Seen(tally.Layout.Meters.TaskCount(task)))];
        crewOf = [.. plan.Components.Select(_ => -1)];
        foreach ((int k, Crew crew) in strategy.NamedCrews.Index())
        {
            Array.ForEach(crew.Repairs, c => crewOf[c] = k);
        }

        tasksOf = TasksBy(task => [task.Crew]);
        renewers = TasksBy(task => task.Renews.Select(renewal => renewal.Component));
        stoppers = TasksBy(task => task.MayStop);
        finders = strategy.Tasks
            .SelectMany((task, t) => task.Finds.Select(finding => (Finding: finding, Task: t)))
            .ToLookup(each => each.Finding.Component, each => (each.Task, each.Finding.Probability));

        IEnumerable<int> Unconditional(int t) =>
            from next in strategy.Tasks[t].Then where next is { Condition: < 0, Probability: > 0 } select next.Task;
        IEnumerable<int> all = Enumerable.Range(0, strategy.Tasks.Count);
        dated = [.. EventGraph.Reach(all.Where(t => KeepsDates(strategy.Tasks[t])), Unconditional)];

        double LongRepair(int c) => plan.Components[c].Repair is { IsNever: false } repair
            ? longDraws.Among(failures.Seen(c), repair, limit)
            : 0;
        double LongestJob(Crew crew, int k) =>
            crew.Repairs.Select(LongRepair).Concat(tasksOf[k].Select(LongWork)).DefaultIfEmpty().Max();

        LongestJobs = [.. strategy.NamedCrews.Select(LongestJob)];
        queues = [.. LongestJobs.Select((longest, k) => HasQueue(k) ? longest : 0)];
        delays =
        [
            .. strategy.NamedCrews.Select((crew, k) =>
                crew.Delay is null ? 0 : longDraws.Among(Seen(tally.Layout.Meters.CrewJobs(k)), crew.Delay, limit)),
        ];
    }

    /// <summary>By crew, the work of its longest job.</summary>
    public double[] LongestJobs { get; }

    /// <summary>The index of the named crew that repairs a component, or -1.</summary>
    public int CrewOf(int c) => crewOf[c];

    public IEnumerable<int> TasksOf(int crew) => tasksOf[crew];

    public IEnumerable<int> TasksThatRenew(int c) => renewers[c];

    public int JobsOf(int crew) => strategy.NamedCrews[crew].Repairs.Length + tasksOf[crew].Count();

    /// <summary>Whether one of its jobs can keep another waiting.</summary>
    public bool HasQueue(int crew) => crew >= 0 && strategy.NamedCrews[crew].Count < JobsOf(crew);

    /// <summary>How often it was finished in all the trials.</summary>
    public double Finished(int task) => finished[task];

    /// <summary>For how long a job that is ready may not be worked on: behind another, and overnight.</summary>
    public double Standstill(int crew) => crew < 0 ? 0 : OnTheClock(crew, queues[crew]);

    /// <summary>From the call to the end of so much work, by a crew or by nobody.</summary>
    public double Turnaround(int crew, double work) =>
        crew < 0 ? work : Math.Min(limit, delays[crew] + OnTheClock(crew, queues[crew] + work));

    /// <summary>From coming due to its end, if it has its parts.</summary>
    public Jump LongTask(int task) => new(
        "a long run of the task", strategy.Tasks[task].Name, Turnaround(strategy.Tasks[task].Crew, LongWork(task)));

    /// <summary>The longest stop of a component by a task. A stop begins with the work, so it has no delay.</summary>
    public Jump LongStop(int c)
    {
        Jump StopBy(int t) => LongTask(t) with
        {
            Size = strategy.Tasks[t].Crew is >= 0 and var k ? OnTheClock(k, queues[k] + LongWork(t)) : LongWork(t),
        };

        return stoppers[c].Select(StopBy).DefaultIfEmpty().MaxBy(stop => stop.Size);
    }

    /// <summary>Until a task finds a component's failure. Null if no task looks for it.</summary>
    public double? UntilFound(int c, double failures)
    {
        // The looks that it takes are geometric, and so no more than one beyond an exponential.
        double Looks(double chance) => chance < 1 ? 1 + (1 + PortableMath.Log(1 + failures)) / chance : 1;

        return finders[c].Min(finder => (double?)UntilDone(finder.Task, Looks(finder.Probability)));
    }

    /// <summary>Whether tasks look for its failures, and all of them may cease to come due.</summary>
    public bool MayStayHidden(int c) => finders.Contains(c)
        && !strategy.Inspections.ContainsKey(c)
        && !finders[c].Any(finder => finder.Probability > 0 && dated.Contains(finder.Task));

    /// <summary>Until a task makes a component new; 0 if none does.</summary>
    public double UntilRenewed(int c) => renewers[c].Select(task => UntilDone(task, 1)).DefaultIfEmpty().Min();

    private static bool KeepsDates(PlannedTask task) =>
        task.DueEvery.Length > 0 && !task.Renews.Any(renewal => renewal.OlderThan > 0);

    private double LongWork(int task) =>
        strategy.Tasks[task].Takes is { } takes ? longDraws.Among(Finished(task), takes, limit) : 0;

    private double Seen(int meter) => tally.SumOf(tally.Layout.Meter(meter));

    // Where no calendar says when it comes due, its occasions are taken to come at random, as often as they did.
    private double UntilDone(int task, double occasions)
    {
        PlannedTask planned = strategy.Tasks[task];
        double usual = length.OnMissionClock * tally.Trials / Finished(task);
        double gap = KeepsDates(planned)
            ? planned.DueEvery.Min(due => Math.Max(due.Interval, due.First))
            : double.MinNumber(length.Long, usual * (1 + PortableMath.Log(1 + Finished(task))));
        double wait = double.IsFinite(occasions) ? occasions * gap : length.Long;
        return Math.Min(limit, wait + LongTask(task).Size);
    }

    private double OnTheClock(int crew, double work)
    {
        if (strategy.NamedCrews[crew] is { Count: 0 })
        {
            return Math.Min(limit, length.Long);
        }

        if (strategy.NamedCrews[crew].Works is not { } hours)
        {
            return Math.Min(limit, work);
        }

        double night = Math.Max(hours.Period - hours.Length, tally.Layout.Window is null ? hours.From : 0);
        return Math.Min(limit, night + work * hours.Period / hours.Length);
    }

    private ILookup<int, int> TasksBy(Func<PlannedTask, IEnumerable<int>> keys) => strategy.Tasks
        .SelectMany((task, t) => keys(task).Select(key => (Key: key, Task: t)))
        .ToLookup(each => each.Key, each => each.Task);
}
