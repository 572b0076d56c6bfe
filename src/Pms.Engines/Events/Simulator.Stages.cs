using System.Runtime.CompilerServices;
using Pms.Engines.StateMachine;
using Pms.Model.Distributions;

namespace Pms.Engines.Events;

// Finds the next instant at which anything is due, and takes its stages in their order.
internal partial class Simulator<TDraws>
{
    /// <summary>Of all that is due at the next instant, the stage that comes first happens.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TakeNextStage()
    {
        lives.BeginStage();
        if (leaving is not null)
        {
            LeavePass();
            return;
        }

        // Whatever may take a search comes first, so that the times can then stay in registers.
        (double task, double hours) = hasMoreToLookAt ? LookAtTheRest() : (Never, Never);
        double life = lives.Earliest;
        double job = jobs.Clocks.Earliest;
        double end = PassEnd;
        TrialClock clock = this.clock;
        double wear = clock.WhenWearReaches(life);
        double byMissionClock = double.MinNative(job, double.MinNative(task, Stop));
        double next = double.MinNative(byMissionClock, double.MinNative(wear, end));
        double nights = 0;
        if (clock.NextShiftChange < next && goesOverNights)
        {
            double putOff = double.MinNative(wear, end);
            nights = clock.GoOverNights(byMissionClock * ShortOf, putOff * ShortOf, ref changesLeft);
            wear += nights;
            end += nights;
            next = double.MinNative(byMissionClock, double.MinNative(wear, end));
        }

        // Hours go on changing for ever, so they keep a trial going only while something waits for them.
        hours = double.MinNative(hours, clock.NextShiftChange);
        if (next > double.MaxValue && (hours == Never || !WaitsForWorkingHours))
        {
            EndWithNothingPending();
            return;
        }

        double time = double.MinNative(next, hours);

        // This leaves the time as it is. It lets the processor guess which clock is next, and not wait for the others.
        time = end <= time ? end : job <= time ? job : time;
        MoveTo(double.MaxNative(clock.Now, time), nights, end);
        double horizon = clock.EndOfInstant;
        if (job <= horizon)
        {
            FinishJobs(horizon);
        }
        else if (task <= horizon)
        {
            BeginPlannedWork(isWearDue: clock.WhenWearReaches(lives.Clocks.Earliest) <= horizon);
        }
        else if (wear <= horizon)
        {
            WearOut(life);
        }
        else if (end <= horizon)
        {
            EndPass(isByDuration: endsByDuration);
        }
        else if (Stop <= horizon)
        {
            ReachStop();
        }
        else if (Phase.Duration is FixedTime && clock.EndsWithShift(end))
        {
            EndPass(isByDuration: endsByDuration);
        }
        else
        {
            ChangeHours(horizon);
        }
    }

    // Rounding must not hide the life that has just been found due.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double WearHorizon(double earliest) => double.MaxNative(clock.EndOfInstant - clock.WearLag, earliest);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MoveTo(double time, double nights, double passEnd)
    {
        double before = clock.Now;
        (double downTime, double offTime) = clock.MoveTo(time, nights);
        recorder.AddTime(downTime, offTime);
        if (meters is not null)
        {
            Meter(time - before, passEnd);
        }
    }

    private void Meter(double passed, double passEnd)
    {
        meters!.AddTime(passed, clock);
        clock.Produce(passed, isFinished: passEnd <= clock.EndOfInstant);
    }

    /// <summary>Returns when the calendar's next task is due, and its next change of hours.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private (double Task, double Hours) LookAtTheRest()
    {
        if (componentCount >= ManyComponents)
        {
            FetchAhead();
        }

        return calendar is null ? (Never, Never) : (calendar.NextTask(clock), calendar.NextChangeOfHours);
    }

    /// <summary>Tasks come due in one stage with the replacements that begin.</summary>
    private void BeginPlannedWork(bool isWearDue)
    {
        stimuli.Clear();
        if (isWearDue)
        {
            lives.RingFirstStage(WearHorizon(lives.Clocks.Earliest), stimuli);
            stimuli.RemoveAll(static stimulus => stimulus.Kind == StimulusKind.Failure);
        }

        calendar!.RingTasks(clock, stimuli);
        StepTogether();
    }

    private void ChangeHours(double horizon)
    {
        if (clock.NextShiftChange <= horizon)
        {
            bool wasOff = clock.IsOffShift;
            clock.ChangeShift(transitions.Status);
            if (clock.IsOffShift != wasOff)
            {
                observer?.Noted(clock.Now, wasOff ? "Working hours begin." : "Working hours end.");
            }
        }

        if (calendar?.NextChangeOfHours <= horizon)
        {
            stimuli.Clear();
            calendar.RingHours(horizon, stimuli);
            StepTogether();
        }
    }

    // A large model does not fit the processor's cache, and the next to fail lies anywhere in it.
    private void FetchAhead()
    {
        (int next, int c) = lives.Clocks.Foreseen;
        if (c != fetched && Math.Max(next, c) < componentCount)
        {
            fetched = c;
            lives.Fetch(c);
            jobs.Fetch(c);
            recorder.Fetch(c);
            transitions.Machine.Fetch(next, c);
        }
    }

    private void FinishJobs(double horizon)
    {
        if (jobs.OnlyDue(horizon) is >= 0 and var only)
        {
            Step(jobs.Ring(only));
            return;
        }

        jobs.RingFirstStage(horizon, stimuli);
        StepTogether();
    }

    private void WearOut(double earliest)
    {
        if (lives.IsCohortFirst)
        {
            if (lives.RingCohort() is >= 0 and var member)
            {
                Step(new(StimulusKind.Failure, member));
            }
            else
            {
                // A closer look is no change of state.
                changesLeft++;
            }

            return;
        }

        double horizon = WearHorizon(earliest);
        if (lives.TryRingOnly(horizon, out Stimulus only))
        {
            Step(only);
            return;
        }

        lives.RingFirstStage(horizon, stimuli);
        StepTogether();
    }
}
