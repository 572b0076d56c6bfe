using System.Runtime.InteropServices;
using Pms.Engines.Cuts;
using Pms.Engines.Events;
using Pms.Engines.StateMachine;
using Pms.Engines.Statistics;
using Pms.Model.Declarations;
using Pms.Model.Plans;

namespace Pms.Engines.Sequences;

/// <summary>
/// Samples the components' histories, and tests them against the failure regions. The simulator makes the histories
/// from a plan without any failure condition, so the verdict comes from the regions alone. Testing after every change
/// merges their failure intervals.
/// </summary>
internal sealed class RegionSampler : IBlockRunner, IObserver
{
    private readonly Plan plan;
    private readonly FailureRegions regions;
    private readonly Simulator histories;
    private readonly FailureHistory history;
    private readonly Recorder recorder;
    private readonly double lastInTime;
    private readonly List<int> culprits = [];
    private double now;
    private int pass;
    private bool isDown;
    private bool hasFailed;
    private bool isOver;

    public RegionSampler(Wiring generator, Layout layout, long seed, FailureRegions regions)
    {
        plan = layout.Plan;
        this.regions = regions;
        recorder = new(layout);
        Endings = new long[regions.All.Count];
        histories = new(generator, new(generator.Plan, new([])), seed, this);
        history = new(plan, new(generator));
        lastInTime = BriefTimes.Of(plan).Overall.End(plan.Strategy.Deadline);
    }

    public Tally Tally => recorder.Tally;

    public Outcomes Outcomes => recorder.Outcomes;

    /// <summary>By region, the trials that first went down in it.</summary>
    public long[] Endings { get; }

    /// <summary>The plan whose trials are the components' histories: the same draws, but none ends early.</summary>
    public static Plan GeneratorOf(Plan plan) => plan with
    {
        Phases = Array.ConvertAll(plan.Phases, phase => phase with { Top = -1, OnFailure = -1 }),
        Strategy = plan.Strategy with
        {
            Policy = Policy.Continuous,
            PausesWhileDown = false,
            Deadline = double.PositiveInfinity,
        },
    };

    public void Run(long firstTrial, int count, CancellationToken cancellation)
    {
        for (Outcomes.Count = 0; Outcomes.Count < count && !cancellation.IsCancellationRequested; Outcomes.Count++)
        {
            now = 0;
            pass = -1;
            isDown = false;
            hasFailed = false;
            isOver = false;
            history.Restart([]);
            recorder.Begin();
            histories.Run(firstTrial + Outcomes.Count, 1, CancellationToken.None);
            bool waitsForDeadline = plan.EndsInForever && plan.Strategy.HasDeadline;
            bool getsThrough = MoveTo(waitsForDeadline ? double.PositiveInfinity : histories.Now);
            if (getsThrough)
            {
                recorder.CompletePass(plan.Course.End.Pass, isOnPath: false);
            }

            if (getsThrough && !plan.EndsInForever)
            {
                recorder.CompleteMission(now);
            }

            recorder.Close(now, pass, goesOnForever: getsThrough && plan.EndsInForever);
            recorder.End();
        }
    }

    public void Stepped(double time, ReadOnlySpan<Stimulus> stimuli, ReadOnlySpan<Notice> notices, Machine machine)
    {
        if (!MoveTo(time))
        {
            return;
        }

        if (stimuli.Length > 1)
        {
            RefuseTie([.. stimuli]);
        }

        bool isEntry = stimuli[0].Kind == StimulusKind.Phase;
        if (isEntry && pass >= 0)
        {
            recorder.CompletePass(pass, isOnPath: false);
            recorder.MoveOn(pass);
        }

        pass += isEntry ? 1 : 0;
        Record(notices);
        history.Follow(notices, machine);
        history.Prepare(machine);
        int region = regions.Find(machine.Phase, history);
        bool isInRegion = region >= 0;
        if (isDown != isInRegion)
        {
            isDown = isInRegion;
            if (isDown)
            {
                BeginOutage(stimuli, machine);
            }
            else
            {
                recorder.EndOutage(now);
            }

            foreach (OpenFailure failed in history.Failures)
            {
                if (isDown && machine.IsActive(failed.Failure.Subject))
                {
                    recorder.CountInvolvement(failed.Failure.Subject);
                }
            }
        }

        if (isDown && !hasFailed)
        {
            Endings[region]++;
            recorder.Fail(now, pass, isEntry);
            hasFailed = true;
            isOver = plan.Strategy.Outage.StopsMission;
        }
    }

    public void Noted(double time, string what)
    {
    }

    // The generator's machine reads every gate, so it can find the causes beneath the mission's own failure condition.
    private void BeginOutage(ReadOnlySpan<Stimulus> stage, Machine machine)
    {
        var causes = new CauseTaker(recorder);
        machine.ReportBlame(plan.Phases[machine.Phase], ref causes);
        culprits.Clear();
        foreach ((StimulusKind kind, int c) in stage)
        {
            if (kind == StimulusKind.Failure)
            {
                culprits.Add(c);
            }
        }

        recorder.BeginOutage(CollectionsMarshal.AsSpan(culprits), now);
    }

    /// <summary>Whether the trial still goes on at that time.</summary>
    private bool MoveTo(double time)
    {
        if (isOver)
        {
            return false;
        }

        isOver = time > lastInTime;
        time = isOver ? Math.Max(now, plan.Strategy.Deadline) : time;
        recorder.AddTime(isDown ? time - now : 0, 0);
        now = time;
        if (isOver)
        {
            recorder.MissDeadline(now, pass);
        }

        return !isOver;
    }

    private void RefuseTie(Stimulus[] stimuli)
    {
        int[] tied =
        [
            .. stimuli
                .Where(stimulus => stimulus.Kind is StimulusKind.Failure or StimulusKind.WorkEnds)
                .Select(stimulus => stimulus.Subject),
        ];
        foreach (Part part in regions.Parts)
        {
            if (Array.FindAll(tied, part.Has) is [var first, var second, ..])
            {
                string both = $"'{plan.Components[first].Name}' and '{plan.Components[second].Name}'";
                string what = stimuli[0].Kind == StimulusKind.Failure ? "fail" : "are repaired";
                throw FailureRegions.Refusal(
                    $"a tie in a dynamic part: {both} {what} at one instant",
                    plan.Components[first].At);
            }
        }
    }

    // What the history costs and uses.
    private void Record(ReadOnlySpan<Notice> notices)
    {
        foreach ((NoticeKind kind, _, Cause cause, int subject, double value) in notices)
        {
            switch (kind)
            {
                case NoticeKind.Failed:
                    recorder.CountFailure(subject);
                    break;
                case NoticeKind.Repaired:
                    recorder.Charge(Column.RepairCost, value);
                    break;
                case NoticeKind.Renewed:
                    recorder.Charge(cause == Cause.Replacement ? Column.ReplacementCost : Column.RenewalCost, value);
                    break;
                case NoticeKind.PartTaken:
                    recorder.CountPart(subject);
                    break;
                case NoticeKind.OutOfParts:
                    recorder.RunOut(subject);
                    break;
                case NoticeKind.Level:
                    recorder.SetLevel(subject, value, now);
                    break;
            }
        }
    }

    private readonly struct CauseTaker(Recorder recorder) : IDriver
    {
        public bool Happens(Chance chance) => throw new InvalidOperationException("Finding causes draws nothing.");

        public void Take(Notice notice) => recorder.AddCause(in notice);
    }
}
