using Pms.Engines.StateMachine;
using Pms.Engines.Statistics;
using Pms.Model;

namespace Pms.Engines.Events;

// Passes each of the state machine's notices on to the clocks and the recorder, and answers its questions.
internal partial class Simulator<TDraws>
{
    private void Follow(ReadOnlySpan<Notice> notices)
    {
        double wear = clock.Wear;
        foreach (ref readonly Notice notice in notices)
        {
            int c = notice.Subject;
            switch (notice.Kind)
            {
                case NoticeKind.Pace:
                    lives.SetPace(c, notice.Ageing, notice.Value, wear, clock.EndOfInstant - clock.WearLag);
                    break;
                case NoticeKind.InStep:
                    lives.FallInStep(c, isAgeing: notice.Ageing != Ageing.None, wear);
                    break;
                case NoticeKind.Failed:
                    lives.End(c, wear);
                    recorder.CountFailure(c);
                    break;
                case NoticeKind.WorkRuns:
                    jobs.Run(c, clock.Now);
                    break;
                case NoticeKind.Repaired:
                    jobs.End(c);
                    lives.Repair(c);
                    recorder.Charge(Column.RepairCost, notice.Value);
                    break;
                case NoticeKind.Involved:
                    recorder.CountInvolvement(c);
                    break;
                case NoticeKind.Blamed:
                    recorder.AddCause(in notice);
                    break;
                case NoticeKind.Level:
                    recorder.SetLevel(c, notice.Value, clock.Now);
                    break;
                case NoticeKind.Renewed:
                    jobs.Drop(c);
                    lives.Renew(c, wear);
                    Column kind = notice.Cause == Cause.Replacement ? Column.ReplacementCost : Column.RenewalCost;
                    recorder.Charge(kind, notice.Value);
                    break;
                default:
                    FollowSeldom(in notice, wear);
                    break;
            }
        }
    }

    private void FollowSeldom(in Notice notice, double wear)
    {
        int subject = notice.Subject;
        switch (notice.Kind)
        {
            case NoticeKind.WorkPauses:
                jobs.Pause(subject, clock.Now);
                break;
            case NoticeKind.ReplacementBegins:
                lives.End(subject, wear);
                jobs.BeginReplacement(subject);
                recorder.Charge(Column.ReplacementCost, notice.Value);
                break;
            case NoticeKind.LifeChanges:
                lives.ChangeLife(subject, Phase, wear, clock.EndOfInstant - clock.WearLag);
                break;
            case NoticeKind.AwaitsInspection:
                jobs.AwaitInspection(subject, clock.Now, clock.Resolution);
                break;
            case NoticeKind.Found:
                jobs.CancelInspection(subject);
                break;
            case NoticeKind.PartTaken:
                jobs.Reorder(subject, clock.Now);
                recorder.CountPart(subject);
                break;
            case NoticeKind.OutOfParts:
                recorder.RunOut(subject);
                break;
            case NoticeKind.BlamedForLeaving:
                recorder.AddCauseOfLeaving(subject, notice.Value);
                break;
            case NoticeKind.Leaves:
                leaving = Phase.Leaves[subject];
                break;
            case NoticeKind.Branches:
                branching = Phase.Branches[subject];
                break;
            default:
                FollowOperations(in notice, wear);
                break;
        }
    }

    private void FollowOperations(in Notice notice, double wear)
    {
        int subject = notice.Subject;
        switch (notice.Kind)
        {
            case NoticeKind.Meter:
                meters!.SetLevel(subject, notice.Value);
                if (subject == Meters.Output && hasWork)
                {
                    clock.SetOutput(notice.Value);
                }

                break;
            case NoticeKind.Counted:
                meters!.Count(subject);
                break;
            case NoticeKind.Worn:
                lives.EnterNextState(subject, wear);
                break;
            case NoticeKind.Restored:
                lives.Service(subject, notice.Value, wear);
                break;
            case NoticeKind.HourMeter:
                calendar!.SetHourMeter(subject, isRunning: notice.Value != 0, clock);
                break;
            case NoticeKind.CrewCalled:
                jobs.CallCrew(subject, clock.Now);
                break;
            case NoticeKind.TaskDue:
                jobs.NoteDue(subject, clock.Now);
                break;
            case NoticeKind.TaskRuns:
                jobs.RunTask(subject, clock.Now);
                break;
            case NoticeKind.TaskPauses:
                jobs.PauseTask(subject, clock.Now);
                break;
            case NoticeKind.Stopped:
                // A change of pace follows it.
                break;
            default:
                throw new InvalidOperationException($"The simulator does not follow the notice {notice.Kind}.");
        }
    }

    private bool ClocksSay(Chance question)
    {
        if (question.Kind == ChanceKind.HasTooFew)
        {
            return jobs.PartsInBin(question.Subject) < question.Probability;
        }

        if (question.Kind == ChanceKind.CameDueNow)
        {
            return clock.Now <= clock.Resolution.End(jobs.DueSince(question.Subject));
        }

        // On entering a phase, the question comes before the notice that the component's life changes.
        double age = lives.AgeCarriedInto(Phase, question.Subject, clock.Wear)
            ?? lives.AgeOf(question.Subject, clock.EndOfInstant - clock.WearLag);
        return Instant.End(age) + (clock.EndOfInstant - clock.Now) >= question.Probability;
    }
}
