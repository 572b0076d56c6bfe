using System.Runtime.CompilerServices;
using Pms.Engines.StateMachine;
using Pms.Model;
using Pms.Model.Plans;

namespace Pms.Engines.Events;

// Takes a trial along the course of the mission, and acts on what the outage policy says.
internal partial class Simulator<TDraws>
{
    private readonly Course course;
    private readonly OutagePolicy outage;
    private readonly PhaseFacts[] phases;
    private readonly Culprits culprits;
    private readonly Retries retries;

    // Null unless the plan tells them.
    private readonly OutcomeList? outcomes;

    // Where the trial came onto the mission or the path that it is on, the phases of that, and its present pass.
    private Place start;
    private int[] route;
    private int pass;
    private StopKind stopKind;
    private int phaseIndex;
    private bool endsByDuration;
    private bool isOnEntry;

    // What the machine has said is to happen.
    private Leave? leaving;
    private Branch? branching;

    private enum StopKind
    {
        Deadline,
        WindowOpens,
        WindowHalfway,
        WindowCloses,
        Pause,
    }

    public Place Place => start with { Pass = pass };

    public Phase Phase => phases[phaseIndex].Phase;

    /// <summary>The deadline, the next edge of a steady state's window, or a pause that was asked for.</summary>
    public double Stop { get; private set; }

    /// <summary>On the mission clock, if nothing intervenes.</summary>
    public double PassEnd
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => endsByDuration ? clock.EndOfDuration : EndOfWorkOrStay;
    }

    private bool IsOnPath => start.IsOnPath;

    private double EndOfWorkOrStay => hasWork && Phase.Work is not null ? clock.EndOfWork : EndOfStay;

    private double EndOfStay
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => outage.EndsStayForRepair(IsDown, (transitions.Status & Status.AwaitsRepair) != 0) ? clock.Now : Never;
    }

    // Whether anything will move again once work resumes.
    private bool WaitsForWorkingHours
    {
        get
        {
            bool hasWear = lives.Earliest < Never || calendar is { HasRunningMeter: true };
            bool willAge = hasWear && outage.AllowsAgeing(IsDown);
            bool willEnd = Phase.Work is null ? endsByDuration && !Phase.IsForever : clock.TimeForWork < Never;
            return (clock.IsOffHours && (willAge || willEnd)) || (transitions.Status & Status.AwaitsShift) != 0;
        }
    }

    /// <summary>In a trial without a deadline or a window: <see cref="Stop"/> is then, until it is reached.</summary>
    public void PauseAfter(double time) => SetStop(StopKind.Pause, clock.Now + time);

    /// <summary>Ends the trial where it stands.</summary>
    public void End()
    {
        IsOver = true;
        recorder.Close(clock.Now, Place.MissionPass);
        if (outcomes is not null)
        {
            recorder.SetOutcome(OutcomeOf(recorder.Ending, outcomes), clock.Now);
        }

        recorder.End();
    }

    private int OutcomeOf(Ending ending, OutcomeList list)
    {
        if (plan.OutcomeRules.Count == 0)
        {
            return list.Unclaimed(ending);
        }

        var question = new Stimulus(StimulusKind.TrialEnds, Array.IndexOf(list.Endings, ending));
        return transitions.Step(question)[0].Subject;
    }

    private void BeginMission()
    {
        SetStop(StopKind.Deadline, plan.Strategy.Deadline);
        leaving = null;
        retries.Begin();
        Enter(Course.Start);
    }

    private void Enter(Place next)
    {
        start = next;
        route = course.RouteOf(next);
        pass = next.Pass;
        EnterPass();
    }

    private void EnterPass()
    {
        int index = route[pass];
        ref readonly PhaseFacts facts = ref phases[index];
        Phase phase = facts.Phase;
        phaseIndex = index;
        endsByDuration = facts.EndsByDuration;
        clock.BeginPass(phase, facts.Resolution);
        if (phase.Work is { } work)
        {
            clock.SetWork(draws.Duration(index, work));
        }
        else if (phase.Duration is { } law)
        {
            clock.SetDuration(draws.Duration(index, law));
        }

        // A retry comes back to a window that is already set.
        var window = phase.IsForever && stopKind == StopKind.Deadline ? Tally.Layout.Window : null;
        if (window is not null)
        {
            SetStop(StopKind.WindowOpens, clock.Now + RandomStart.WarmUp(window.WarmUp, trialKey));
        }

        lives.EndPass(clock);
        Stimulus entry = new(StimulusKind.Phase, index);
        Status before = transitions.Status;
        ReadOnlySpan<Notice> notices = transitions.Step(entry);
        Follow(entry, notices);
        lives.EnterPhase(index, clock);
        isOnEntry = !IsOnPath;
        Judge(before, [], notices);
        if (window is not null)
        {
            RandomStart.Stagger(window.Staggered, plan, lives, jobs, clock.Wear, trialKey);
        }
    }

    /// <summary>Draws the consequences of the state in which the system has settled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Judge(Status before, ReadOnlySpan<Stimulus> stage, ReadOnlySpan<Notice> notices)
    {
        clock.SetPaces(transitions.Status);
        if (((before | transitions.Status) & (Status.Down | Status.Stuck)) != 0)
        {
            JudgeOutage(before, stage, notices);
        }
    }

    private void JudgeOutage(Status before, ReadOnlySpan<Stimulus> stage, ReadOnlySpan<Notice> notices)
    {
        bool isDown = IsDown;
        bool wasDown = (before & Status.Down) != 0;
        if (isDown && (!wasDown || outage.StopsMission))
        {
            recorder.BeginOutage(culprits.Among(stage, notices), clock.Now);
        }
        else if (wasDown && !isDown)
        {
            recorder.EndOutage(clock.Now);
        }

        if (isDown && outage.FailsMission)
        {
            recorder.Fail(clock.Now, Place.MissionPass, isOnEntry);
        }

        if (isDown && outage.StopsMission)
        {
            TakePathOrEnd();
        }
        else if ((transitions.Status & Status.Stuck) != 0 && Stop == Never)
        {
            EndWithNothingPending();
        }
    }

    private void TakePathOrEnd()
    {
        if (course.AfterOutageIn(Phase) is not { } path)
        {
            observer?.Noted(clock.Now, $"The {RouteName} fails.");
            End();
            return;
        }

        clock.RestartPhaseClock();
        EnterPath(path);
    }

    private void SetStop(StopKind kind, double time)
    {
        stopKind = kind;
        Stop = time;
    }

    private void ReachStop()
    {
        switch (stopKind)
        {
            case StopKind.Deadline:
                observer?.Noted(clock.Now, "The deadline passes, and the mission fails.");
                recorder.MissDeadline(clock.Now, Place.MissionPass);
                End();
                break;
            case StopKind.WindowOpens:
                recorder.OpenWindow(clock.Now);
                SetStop(StopKind.WindowHalfway, clock.Now + Tally.Layout.Window!.Length / 2);
                break;
            case StopKind.WindowHalfway:
                recorder.PassHalfway();
                SetStop(StopKind.WindowCloses, clock.Now + Tally.Layout.Window!.Length / 2);
                break;
            case StopKind.WindowCloses:
                End();
                break;
            case StopKind.Pause:
                Stop = Never;
                break;
        }
    }

    /// <summary>A mission that can never end fails, unless its last phase is <c>forever</c>.</summary>
    private void EndWithNothingPending()
    {
        if (Phase.IsForever)
        {
            observer?.Noted(clock.Now, "Nothing more can happen.");
            recorder.CompletePass(pass, IsOnPath);
            recorder.Close(clock.Now, Place.MissionPass, goesOnForever: true);
            End();
            return;
        }

        observer?.Noted(clock.Now, $"This phase can never end, so the {RouteName} fails.");
        recorder.Fail(clock.Now, Place.MissionPass, isEntry: false);
        End();
    }

    /// <summary>What each pass asks of its phase.</summary>
    private readonly record struct PhaseFacts(Phase Phase, Resolution Resolution)
    {
        public bool HasBranches { get; } = Phase.Branches.Count > 0;

        public bool EndsByDuration { get; } = Phase.Work is null && !Phase.LastsUntilRepaired;
    }
}
