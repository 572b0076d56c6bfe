using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Pms.Engines.Capabilities;
using Pms.Engines.StateMachine;
using Pms.Engines.Statistics;
using Pms.Model.Diagnostics;
using Pms.Model.Plans;

namespace Pms.Engines.Events;

/// <summary>
/// Drives the state machine through one trial at a time, from each due clock to the next. This file has the loop and
/// the machine's steps.
/// </summary>
internal partial class Simulator<TDraws>
    where TDraws : struct, IDraws
{
    private const double Never = ClockQueue.Stopped;
    private const int ManyComponents = 2000;

    private readonly Plan plan;
    private readonly TDraws draws;
    private readonly IObserver? observer;
    private readonly Transitions<TDraws> transitions;
    private readonly TrialClock clock;
    private readonly Lives lives;
    private readonly WorkshopClocks jobs;
    private readonly Calendar? calendar;
    private readonly Recorder recorder;
    private readonly MeterRecorder? meters;
    private readonly bool hasWork;
    private readonly bool hasMoreToLookAt;
    private readonly int componentCount;
    private readonly List<Stimulus> stimuli = [];
    private long trial;
    private ulong trialKey;
    private long changesLeft;
    private int fetched;

    /// <remarks>Given its draws as plain ones, it takes shortcuts, and so does not go through every stage.</remarks>
    public Simulator(
        Wiring wiring, TDraws draws, Recorder recorder, IObserver? observer, int memoryBudget, PlainDraws? plain = null)
    {
        plan = wiring.Plan;
        if (EventsFit.ObstacleToTrials(plan) is { } obstacle)
        {
            throw Refusals.Of(EventsFit.Capability.Name, obstacle, plan);
        }

        this.draws = draws;
        this.observer = observer;
        this.recorder = recorder;
        Cohorts? cohorts = plain is null ? null : wiring.Cohorts;
        transitions = new(new(wiring, cohorts), draws, ClocksSay, memoryBudget);
        clock = new(plan.Strategy);
        PassTable? table = cohorts is not null && transitions.Remembers ? PassTable.For(plan) : null;
        quietPasses = table is null ? null : new(table, transitions, plain!.Value.Dice, recorder);
        lives = new(wiring, cohorts, table, plain?.Ahead);
        jobs = new(wiring, plain?.Ahead);
        calendar = Calendar.For(plan);
        meters = recorder.Meters;
        goesOverNights = cohorts is not null && calendar is null && meters is null;
        hasWork = plan.Course.UsedPhases.Any(phase => phase.Work is not null);
        componentCount = plan.Components.Length;
        hasMoreToLookAt = calendar is not null || componentCount >= ManyComponents;
        course = plan.Course;
        outage = plan.Strategy.Outage;
        BriefTimes briefTimes = BriefTimes.Of(plan);
        outcomes = plan.TellsOutcomes ? wiring.Outcomes : null;
        retries = new(plan);
        culprits = new(plan);
        phases = [.. plan.Phases.Select((phase, index) => new PhaseFacts(phase, briefTimes.In(index)))];
        route = course.RouteOf(Course.Start);
        start = Course.Start;
        phaseIndex = route[0];
    }

    public Tally Tally => recorder.Tally;

    public Outcomes Outcomes => recorder.Outcomes;

    public TrialClock Clock => clock;

    public Lives Lives => lives;

    public WorkshopClocks Jobs => jobs;

    /// <summary>It holds the present state only where no memory is spent on transitions.</summary>
    public Machine Machine => transitions.Machine;

    /// <summary>On the mission clock. After a trial, when it ended.</summary>
    public double Now => clock.Now;

    public bool IsDown => (transitions.Status & Status.Down) != 0;

    public bool IsOver { get; private set; }

    /// <summary>For a pilot run: a trial just ends after so many changes of state.</summary>
    public long? StopAfter { get; init; }

    public long ChangesLeft => changesLeft;

    public bool WasStopped => changesLeft < 0;

    /// <summary>Whether the present instant has a stage still to come.</summary>
    public bool IsAnythingDue
    {
        get
        {
            double nextChange = Math.Min(jobs.Clocks.Earliest, lives.Earliest + clock.WearLag);
            double nextEnd = Math.Min(PassEnd, Math.Min(Stop, clock.NextShiftChange));
            double nextDate = calendar is null ? Never : Math.Min(calendar.NextTask(clock), calendar.NextChangeOfHours);
            return leaving is not null || clock.EndOfInstant >= Math.Min(nextChange, Math.Min(nextEnd, nextDate));
        }
    }

    /// <summary>Enters the mission's first phase. The trial is entered at the outcomes' count when it ends.</summary>
    /// <param name="number">From 0, for an error.</param>
    /// <param name="key">That of its draws.</param>
    public void Begin(long number, ulong key)
    {
        trial = number;
        trialKey = key;
        changesLeft = StopAfter ?? Limits.ChangesPerTrial;
        IsOver = false;
        draws.Begin(key);
        clock.Begin();
        lives.Begin(key);
        jobs.Begin(key);
        calendar?.Begin(key);
        transitions.Begin();
        recorder.Begin();
        BeginMission();
    }

    /// <summary>Goes on until the trial is over, or its source of draws halts it.</summary>
    public void Proceed()
    {
        while (!IsOver && draws.BeforeStage())
        {
            TakeNextStage();
            draws.AfterStage();
            changesLeft--;
            if (changesLeft < 0 && !IsOver)
            {
                GiveUp();
            }
        }
    }

    /// <summary>Makes these happen now, as one stage, although no clock has called for them.</summary>
    public void Force(IEnumerable<Stimulus> forced)
    {
        stimuli.Clear();
        stimuli.AddRange(forced);
        lives.BeginStage();
        StepTogether();
    }

    private void Step(Stimulus stimulus)
    {
        Status before = transitions.Status;
        ReadOnlySpan<Notice> notices = transitions.Step(stimulus);
        Follow(stimulus, notices);
        if (transitions.Status != before)
        {
            isOnEntry = false;
            Judge(before, [stimulus], notices);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Follow(Stimulus stimulus, ReadOnlySpan<Notice> notices)
    {
        observer?.Stepped(clock.Now, [stimulus], notices, transitions.Machine);
        if (!notices.IsEmpty)
        {
            Follow(notices);
        }
    }

    private void StepTogether()
    {
        if (stimuli is [var only])
        {
            Step(only);
            return;
        }

        Status before = transitions.Status;
        ReadOnlySpan<Notice> notices = transitions.Step(CollectionsMarshal.AsSpan(stimuli));
        observer?.Stepped(clock.Now, CollectionsMarshal.AsSpan(stimuli), notices, transitions.Machine);
        Follow(notices);
        isOnEntry = false;
        Judge(before, CollectionsMarshal.AsSpan(stimuli), notices);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void GiveUp()
    {
        if (StopAfter is null)
        {
            throw MissionException.Refusal(
                Code.Limit,
                $"Trial {Printable.Count(trial + 1)} has had {Printable.Count(Limits.ChangesPerTrial)} changes of "
                + $"state, which is the limit, by {Printable.Number(clock.Now, 6)} {plan.Unit.Symbol} "
                + $"in the phase '{Phase.Name}'.",
                "Look for a mission that can go on for ever while components fail and are repaired, "
                + "or for a life and a repair that take no time.",
                Phase.At);
        }

        End();
    }
}
