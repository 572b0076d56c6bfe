using System.Runtime.CompilerServices;
using Pms.Engines.Statistics;
using Pms.Model.Plans;

namespace Pms.Engines.Events;

// Records a trial's way along the course: the passes and paths that it gets through, its failure and its outcome.
internal sealed partial class Recorder
{
    private readonly int? risk;

    // Null unless the plan tells its outcomes.
    private readonly LastCauses? lastCauses;
    private readonly PathProgress[] pathProgress;

    // One more than the last pass of the mission that was completed.
    private int passesDone;
    private bool hasMissedDeadline;

    private enum PathProgress : byte
    {
        None,
        Entered,
        Completed,
    }

    /// <summary>That of the trial, if it were to end now.</summary>
    public Ending Ending { get; private set; }

    /// <summary>The last trial's, if the plan tells its outcomes.</summary>
    public int Outcome { get; private set; }

    /// <summary>A pass of the mission counts once, however often it is tried, and not if passed over.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CompletePass(int pass, bool isOnPath)
    {
        if (isOnPath)
        {
            return;
        }

        if (pass > passesDone)
        {
            counts[layout.PassesDone + passesDone]++;
            counts[layout.PassesDone + pass]--;
        }

        passesDone = pass + 1;
    }

    /// <summary>So are all from the one after the last that was, up to this one.</summary>
    public void CompletePassesBefore(int pass) => passesDone = pass;

    /// <summary>The trial moves on from a pass of the mission, or from one of a path for which it left that.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MoveOn(int pass)
    {
        if (!isClosed)
        {
            Blame.EndPass(pass, downTime);
        }
    }

    public void CompleteMission(double now)
    {
        this[Column.Ended] = 1;
        this[Column.EndTime] = now;
        counts[layout.EndedCurve + grid.Of(now)]++;
    }

    public void EnterPath(int path) => Reach(path, PathProgress.Entered, layout.PathEntered);

    public void CompletePath(int path)
    {
        Reach(path, PathProgress.Completed, layout.PathCompleted);
        if (!layout.Plan.Paths[path].Rejoins)
        {
            this[Column.Rescued] = 1;
            Ending = new(path);
        }
    }

    public void AddCauseOfLeaving(int component, double share) => lastCauses!.AddOfLeaving(component, share);

    public void LeaveForPath() => lastCauses!.Leave();

    /// <summary>The mission fails by the present outage, or because it can never end.</summary>
    public void Fail(double now, int pass, bool isEntry)
    {
        if (RecordFailure(now, pass, isEntry) && risk is null)
        {
            Blame.FailByOutage();
        }
    }

    public void FailByLeaving(double now, int pass, bool isEntry)
    {
        counts[layout.LeftForGood] += isClosed ? 0 : 1;
        if (RecordFailure(now, pass, isEntry) && risk is null)
        {
            Blame.FailBy(lastCauses!.Shares);
        }
    }

    public void MissDeadline(double now, int pass)
    {
        hasMissedDeadline = true;
        if (RecordFailure(now, pass, isEntry: false) && risk is null)
        {
            Blame.MissDeadline(downTime, now);
        }
    }

    /// <summary>Where an outcome is the risk, its trials are the losses, and what came last has the blame.</summary>
    public void SetOutcome(int outcome, double now)
    {
        Outcome = outcome;
        if (layout.OutcomeCount > 0)
        {
            row[layout.Outcome(outcome)] = 1;
        }

        if (outcome == risk && hasMissedDeadline)
        {
            Blame.MissDeadline(downTime, now);
        }
        else if (outcome == risk)
        {
            Blame.FailBy(lastCauses!.Shares);
        }
    }

    private void BeginCourse()
    {
        passesDone = 0;
        hasMissedDeadline = false;
        Ending = Ending.Success;
        lastCauses?.Begin();
        pathProgress.AsSpan().Clear();
    }

    private void Reach(int path, PathProgress progress, int firstCount)
    {
        if (pathProgress[path] < progress)
        {
            pathProgress[path] = progress;
            counts[firstCount + path]++;
        }
    }

    /// <summary>Returns whether it is the mission's first failure, which alone counts.</summary>
    private bool RecordFailure(double now, int pass, bool isEntry)
    {
        if (this[Column.Failed] != 0)
        {
            return false;
        }

        Ending = Ending.Loss;
        this[Column.Failed] = 1;
        this[Column.FailureTime] = now;
        Tally.AddFailure(grid.Of(now), pass, isEntry);
        return true;
    }
}
