using Pms.Engines.StateMachine;
using Pms.Model.Diagnostics;
using Pms.Model.Outlines;
using Pms.Model.Plans;

namespace Pms.Engines.Events;

// How a pass ends or is left, and where the trial goes from there.
internal partial class Simulator<TDraws>
{
    private Outline Outline => field ??= new(plan);

    private string PathName => plan.Paths[Place.Path].Name;

    private string RouteName => course.IsOfMission(Place) ? "mission" : $"path {PathName}";

    /// <summary>Left without a path, a phase has ended like any other.</summary>
    private void LeavePass()
    {
        Leave leave = leaving!;
        leaving = null;
        observer?.Noted(clock.Now, $"Phase {Phase.Name} is left, by '{Outline.Statement(leave)}'.");
        if (leave.Path < 0)
        {
            EndPass(isByDuration: false);
            return;
        }

        clock.RestartPhaseClock();
        LeaveFor(leave.Path, isOnEntry);
    }

    private void EndPass(bool isByDuration)
    {
        if (!isByDuration)
        {
            clock.RestartPhaseClock();
        }

        recorder.CompletePass(pass, IsOnPath);
        if (phases[phaseIndex].HasBranches && ChooseBranch() is { } branch)
        {
            LeaveFor(branch.Path, isEntry: false);
        }
        else if (pass + 1 == route.Length)
        {
            EndRoute();
        }
        else
        {
            recorder.MoveOn(IsOnPath ? start.LeftAt : pass);
            pass = quietPasses is null ? pass + 1 : GoOverQuietPasses(quietPasses, pass + 1);
            EnterPass();
        }
    }

    private void EndRoute()
    {
        Place? next = course.After(Place);
        if (Place.IsOnPath)
        {
            CompletePath(next);
        }

        if (next is not null)
        {
            recorder.MoveOn(Place.MissionPass);
            Enter(next.Value);
            return;
        }

        if (course.IsOfMission(Place))
        {
            observer?.Noted(clock.Now, "The mission reaches its end.");
            recorder.CompleteMission(clock.Now);
        }

        End();
    }

    private Branch? ChooseBranch()
    {
        branching = null;
        Follow(transitions.Step(new Stimulus(StimulusKind.PassEnds, 0)));
        if (branching is not null)
        {
            observer?.Noted(clock.Now, $"Phase {Phase.Name} ends, and '{Outline.Statement(branching)}' applies.");
        }

        return branching;
    }

    private void CompletePath(Place? next)
    {
        observer?.Noted(clock.Now, $"The path {PathName} is completed.");
        recorder.CompletePath(Place.Path);
        if (next is { } again && again.Pass == Place.LeftAt)
        {
            retries.Count(Place.Path, again, clock);
            observer?.Noted(clock.Now, $"The mission tries {course.PhaseAt(again).Name} again.");
        }
        else if (observer is not null && next is { } later)
        {
            string passedOver = later.Pass - Place.LeftAt - 1 is > 0 and var count
                ? $", and passes over {Printable.Count(count)} pass{(count == 1 ? "" : "es")}"
                : "";
            observer.Noted(clock.Now, $"The trial rejoins the mission at {course.PhaseAt(later).Name}{passedOver}.");
        }
    }

    private void LeaveFor(int path, bool isEntry)
    {
        recorder.LeaveForPath();
        if (!plan.Paths[path].Rejoins)
        {
            recorder.FailByLeaving(clock.Now, Place.MissionPass, isEntry);
        }

        EnterPath(course.Onto(path, Place));
    }

    private void EnterPath(Place first)
    {
        SeqOr path = plan.Paths[first.Path];
        if (path.Rejoins)
        {
            recorder.MoveOn(Place.MissionPass);
            observer?.Noted(clock.Now, $"The mission goes on by the path {path.Name}.");
        }
        else
        {
            // Such a path has no deadline.
            recorder.Close(clock.Now, Place.MissionPass);
            Stop = Never;
            observer?.Noted(clock.Now, $"The mission has failed, and goes on by the path {path.Name}.");
        }

        recorder.EnterPath(first.Path);
        Enter(first);
    }
}
