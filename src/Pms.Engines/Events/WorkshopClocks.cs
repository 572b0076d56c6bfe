using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Pms.Engines.Draws;
using Pms.Engines.StateMachine;
using Pms.Model;
using Pms.Model.Distributions;
using Pms.Model.Plans;

namespace Pms.Engines.Events;

/// <summary>
/// Times what the <see cref="Workshop"/> has set going: jobs under way, parts on order, crews on their way, and
/// inspections that will find something. These run on the mission clock. Who is served is not decided here.
/// </summary>
internal sealed class WorkshopClocks
{
    private readonly Component[] components;
    private readonly Strategy strategy;
    private readonly Job[] fresh;
    private readonly Job[] jobs;

    // By stock, when its parts will arrive, the latest first.
    private readonly List<double>[] orders;
    private readonly DrawStream[] freshLeadTimes;
    private readonly DrawStream[] leadTimes;
    private readonly DrawsAhead? ahead;
    private readonly bool hasJobs;
    private readonly bool hasInspections;
    private readonly bool hasDelays;
    private readonly int[] crewOf;
    private readonly int[] fullBins;
    private readonly Distribution?[] leadTimeLaws;
    private readonly Distribution?[] replacementTimes;

    // By task, when it last came due.
    private readonly double[] dueTimes;
    private readonly List<int> due = [];
    private ulong trialKey;

    public WorkshopClocks(Wiring wiring, DrawsAhead? ahead)
    {
        this.ahead = ahead;
        Plan plan = wiring.Plan;
        components = wiring.Traits;
        strategy = plan.Strategy;
        hasJobs = strategy.Tasks.Count + strategy.Replacements.Count > 0
            || Array.Exists(components, component => component.Repair is not null);
        hasInspections = strategy.Inspections.Count > 0;
        crewOf = wiring.Jobs.CrewOf;
        fullBins = [.. strategy.Stocks.Select(stock => stock.Parts)];
        leadTimeLaws = [.. strategy.Stocks.Select(stock => stock.LeadTime)];
        replacementTimes = [.. components.Select((_, c) => strategy.Replacements.GetValueOrDefault(c)?.Takes)];
        fresh =
        [
            .. plan.Components.Select(component => new Job(component.Name, Purpose.Repair, Purpose.RepairDelay)),
            .. strategy.Tasks.Select(task => new Job(task.Name, Purpose.Task, Purpose.TaskDelay)),
        ];
        hasDelays = strategy.NamedCrews.Any(crew => crew.Delay is not null);
        dueTimes = new double[strategy.Tasks.Count];
        jobs = [.. fresh];

        // A stock is known by its first component.
        IEnumerable<string> stockNames = strategy.Stocks.Select(stock => plan.Components[stock.Components[0]].Name);
        freshLeadTimes = [.. stockNames.Select(name => new DrawStream(name, Purpose.LeadTime))];
        leadTimes = [.. freshLeadTimes];
        orders = [.. strategy.Stocks.Select(_ => new List<double>())];
        Clocks = new(ClockCount, areMostStopped: true);
    }

    /// <summary>The end of each job, each stock's next delivery, each component's inspection and each delay.</summary>
    public ClockQueue Clocks { get; }

    public int ClockCount => FirstDelay + (hasDelays ? jobs.Length : 0);

    private int FirstTask => components.Length;

    private int FirstDelivery => jobs.Length;

    private int FirstInspection => FirstDelivery + orders.Length;

    private int FirstDelay => FirstInspection + (hasInspections ? components.Length : 0);

    public void Begin(ulong key)
    {
        trialKey = key;
        if (!hasJobs)
        {
            return;
        }

        fresh.AsSpan().CopyTo(jobs);
        Clocks.StopAll();
        for (int stock = 0; stock < orders.Length; stock++)
        {
            orders[stock].Clear();
            leadTimes[stock] = freshLeadTimes[stock];
        }
    }

    public void Fetch(int c)
    {
        Cache.Fetch(ref jobs[c]);
        Clocks.Fetch(c);
    }

    /// <summary>The clock that has come due, or -1 if more than one thing may have, as two parts can.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int OnlyDue(double horizon)
    {
        int clock = Clocks.OnlyDue(horizon);
        int stock = clock - FirstDelivery;
        bool isDelivery = stock >= 0 && stock < orders.Length;
        return isDelivery && orders[stock] is [.., var second, _] && second <= horizon ? -1 : clock;
    }

    /// <summary>What a clock that has come due stands for. A task, a delivery or a delay is thereby over.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Stimulus Ring(int clock) => clock < FirstTask ? new(StimulusKind.WorkEnds, clock) : RingSeldom(clock);

    /// <summary>Fills the list with the first stage of what is due: jobs end before the rest happens.</summary>
    public void RingFirstStage(double horizon, List<Stimulus> stimuli)
    {
        due.Clear();
        stimuli.Clear();
        Clocks.AddDue(horizon, due);
        bool jobsEnd = due[0] < FirstDelivery;
        foreach (int clock in due)
        {
            if (jobsEnd && clock >= FirstDelivery)
            {
                break;
            }

            do
            {
                stimuli.Add(Ring(clock));
            }
            while (stimuli[^1].Kind == StimulusKind.PartArrives && Clocks[clock] <= horizon);
        }
    }

    /// <summary>A repair's length is drawn when it first makes progress.</summary>
    public void Run(int c, double now)
    {
        ref Job job = ref jobs[c];
        double length = job.Left;
        if (double.IsNaN(length) && (ahead is null || !ahead.TryRepair(c, ref job.Lengths, out length)))
        {
            length = LengthOf(components[c].Repair!, ref job.Lengths);
        }

        Clocks[c] = now + length;
    }

    /// <summary>Likewise for a task.</summary>
    public void RunTask(int task, double now)
    {
        ref Job job = ref jobs[FirstTask + task];
        if (double.IsNaN(job.Left))
        {
            job.Left = strategy.Tasks[task].Takes?.OutlivedWith(job.Lengths.Next(trialKey)) ?? 0;
        }

        Clocks[FirstTask + task] = now + job.Left;
    }

    public void PauseTask(int task, double now) => Pause(FirstTask + task, now);

    public void Pause(int job, double now)
    {
        jobs[job].Left = Math.Max(0, Clocks[job] - now);
        Clocks.Stop(job);
    }

    public void NoteDue(int task, double now) => dueTimes[task] = now;

    public double DueSince(int task) => dueTimes[task];

    public void CallCrew(int job, double now)
    {
        if (strategy.NamedCrews[crewOf[job]].Delay is { } delay)
        {
            Clocks[FirstDelay + job] = now + delay.OutlivedWith(jobs[job].Delays.Next(trialKey));
        }
    }

    /// <summary>The component is new, so whatever it awaited is off.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Drop(int c)
    {
        End(c);
        CancelInspection(c);
        if (hasDelays)
        {
            Clocks.Stop(FirstDelay + c);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void End(int c)
    {
        jobs[c].Left = double.NaN;
        Clocks.Stop(c);
    }

    public void BeginReplacement(int c) =>
        jobs[c].Left = LengthOf(replacementTimes[c]!, ref jobs[c].Replacements);

    public void AwaitInspection(int c, double now, Resolution resolution) =>
        Clocks[FirstInspection + c] = Math.Max(now, resolution.NextMultiple(now, strategy.Inspections[c]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CancelInspection(int c)
    {
        if (hasInspections)
        {
            Clocks.Stop(FirstInspection + c);
        }
    }

    public void Reorder(int stock, double now)
    {
        if (leadTimeLaws[stock] is { } leadTime)
        {
            Expect(stock, now + LengthOf(leadTime, ref leadTimes[stock]));
        }
    }

    /// <summary>For a bin that is refilled, since each part that is taken from it is ordered again.</summary>
    public int PartsInBin(int stock) => fullBins[stock] - orders[stock].Count;

    public int PartsOnOrder(int stock) => orders[stock].Count;

    /// <summary>Forgets when they will arrive. Each must then be given a new time by <see cref="Expect"/>.</summary>
    public void ClearOrders(int stock)
    {
        orders[stock].Clear();
        Clocks.Stop(FirstDelivery + stock);
    }

    public void Expect(int stock, double arrival)
    {
        List<double> arrivals = orders[stock];
        arrivals.Add(arrival);
        Span<double> all = CollectionsMarshal.AsSpan(arrivals);
        for (int place = all.Length - 1; place > 0; place--)
        {
            all[place] = double.MinNative(all[place - 1], arrival);
            all[place - 1] = arrival = double.MaxNative(all[place - 1], arrival);
        }

        Clocks[FirstDelivery + stock] = all[^1];
    }

    // A stream whose time is fixed has no other use, so it need not move on.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double LengthOf(Distribution law, ref DrawStream stream) =>
        law is FixedTime time ? time.Mean : law.OutlivedWith(stream.Next(trialKey));

    private Stimulus RingSeldom(int clock)
    {
        if (clock < FirstDelivery)
        {
            End(clock);
            return new(StimulusKind.TaskEnds, clock - FirstTask);
        }

        if (clock < FirstInspection)
        {
            return Deliver(clock - FirstDelivery);
        }

        if (clock < FirstDelay)
        {
            return new(StimulusKind.Inspection, clock - FirstInspection);
        }

        Clocks.Stop(clock);
        return new(StimulusKind.DelayEnds, clock - FirstDelay);
    }

    private Stimulus Deliver(int stock)
    {
        List<double> arrivals = orders[stock];
        arrivals.RemoveAt(arrivals.Count - 1);
        Clocks[FirstDelivery + stock] = arrivals is [.., var next] ? next : ClockQueue.Stopped;
        return new(StimulusKind.PartArrives, stock);
    }

    private struct Job(string name, Purpose ofLength, Purpose ofDelay)
    {
        /// <summary>The work that was left when it last paused; NaN before its length is drawn.</summary>
        public double Left = double.NaN;

        public DrawStream Lengths = new(name, ofLength);
        public DrawStream Delays = new(name, ofDelay);
        public DrawStream Replacements = new(name, Purpose.Replacement);
    }
}
