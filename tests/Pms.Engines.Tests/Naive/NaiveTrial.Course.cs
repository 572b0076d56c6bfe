using Pms.Engines.Draws;
using Pms.Model.Plans;

namespace Pms.Engines.Tests;

// Leaving a phase, taking paths and rejoining the mission, and the trial's outcome.
internal sealed partial class NaiveTrial
{
    // The pass of the mission at which the trial stands, or at which it last left.
    private int missionPass;

    // What the last settled state calls for, and whether it was that of entering a pass of the mission.
    private (Leave Leave, bool OnEntry)? leaving;

    private bool IsOnMission => path is not { } taken || plan.Paths[taken].Rejoins;

    private void LeavePhase(Leave leave, bool onEntry)
    {
        if (leave.Path < 0)
        {
            EndPhase();
        }
        else
        {
            TakePath(leave.Path, new([], [], CausesFrom(leave.When, IsActive)), onEntry);
        }
    }

    private void EndPhase()
    {
        Record.PassesCompleted.UnionWith(path is null ? [pass] : []);
        foreach ((int i, Branch then) in phase!.Branches.Index())
        {
            bool isCalledFor = then.If < 0 || IsDown(then.If);
            if (isCalledFor && draws.Happens(then.Probability, $"{phase.Name} {i + 1}", Purpose.Branch))
            {
                TakePath(then.Path, new([], [], CausesFrom(then.If, _ => true)), onEntry: false);
                return;
            }
        }

        if (pass + 1 < Passes.Length)
        {
            GoTo(path, pass + 1);
            return;
        }

        Record.PathsCompleted.UnionWith(path is { } completed ? [completed] : []);
        if (!IsOnMission)
        {
            Record.RescuedBy = path;
            isOver = true;
        }
        else if (PassToRejoin() is { } next)
        {
            GoTo(null, next);
        }
        else
        {
            Record.EndTime = Record.OverAt = now;
            isOver = true;
        }
    }

    private int? PassToRejoin()
    {
        int target = path is { } taken ? plan.Paths[taken].RejoinsAt : -1;
        return Enumerable.Range(0, plan.Mission.Passes.Length)
            .Where(each => target < 0 ? each > missionPass : each >= missionPass && plan.Mission.Passes[each] == target)
            .Cast<int?>()
            .FirstOrDefault();
    }

    private void TakePath(int taken, NaiveOutage reason, bool onEntry)
    {
        lastBlamed = reason;
        if (!plan.Paths[taken].Rejoins)
        {
            FailMission(onEntry, [(reason, 1)]);
            Record.OverAt ??= now;
        }

        Record.PathsEntered.Add(taken);
        GoTo(taken, 0);
    }

    private void GoTo(int? route, int place)
    {
        path = route;
        pass = place;
        missionPass = path is null ? pass : missionPass;
        step++;
        EnterPhase();
    }

    private string Outcome()
    {
        string ending = Record is { Failure: null, IsEndless: false } ? "success"
            : Record.RescuedBy is { } rescue ? plan.Paths[rescue].Name
            : "loss";
        string NameOf(Ending written) =>
            written.IsPath ? plan.Paths[written.Path].Name : written == Ending.Success ? "success" : "loss";
        return plan.OutcomeRules
            .Where(rule => NameOf(rule.Ending) == ending)
            .Where(rule => rule.Phases is null || rule.Phases.Contains(Passes[pass]))
            .FirstOrDefault(rule => rule.With < 0 || IsDown(rule.With))
            ?.Name ?? ending;
    }
}
