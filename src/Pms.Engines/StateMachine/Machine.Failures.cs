using Pms.Model.Plans;

namespace Pms.Engines.StateMachine;

// How a component fails, and how it comes to be sound again.
internal sealed partial class Machine
{
    private readonly List<int> repaired = [];

    // Why each of those that are failing in this step does so.
    private Cause[] Causes => field ??= new Cause[components.Length];

    /// <summary>By a rule or a strike: only if it is sound and not inactive, and only once in a step.</summary>
    public bool CanFail(int c) => events[c].IsSound && IsActive(c) && !failing.Contains(c);

    /// <summary>The failure of a hidden common cause is that of its members, and it is then new at once.</summary>
    private void WearOut<TDriver>(int c, ref TDriver driver)
        where TDriver : struct, IDriver
    {
        foreach (int member in components[c].Members)
        {
            if (Doom(member, Cause.CommonCause))
            {
                events[member].StruckBy = wiring.Rows[c];
            }
        }

        if (components[c].IsCommonCause)
        {
            StopAgeing(new(NoticeKind.Failed, c, Cause.Wear), ref driver);
            StopAgeing(new(NoticeKind.Renewed, c, Cause.CommonCause), ref driver);
        }
        else if (events[c].Wear < components[c].States.Length)
        {
            SetWear(c, events[c].Wear + 1);
            StopAgeing(new(NoticeKind.Worn, c), ref driver);
        }
        else if (events[c].IsSound && !failing.Contains(c))
        {
            // A failure that was due still happens if an earlier stage of its instant has left the phase.
            failing.Add(c);
            Causes[c] = Cause.Wear;
        }
    }

    private void SetWear(int c, int states)
    {
        if (events[c].Wear != states)
        {
            events[c].Wear = (short)states;
            unread.Add(wiring.Readers[c]);
        }
    }

    /// <summary>Returns whether this dooms it.</summary>
    private bool Doom(int c, Cause cause)
    {
        bool canFail = CanFail(c);
        if (canFail)
        {
            failing.Add(c);
            Causes[c] = cause;
        }

        return canFail;
    }

    // Those that fail in one step join the queue in the order of their declaration.
    private void FailTogether<TDriver>(ref TDriver driver)
        where TDriver : struct, IDriver
    {
        while (failing.TryTake(out int c))
        {
            Fail(c, Causes[c], ref driver);
        }
    }

    private void Fail<TDriver>(int c, Cause cause, ref TDriver driver)
        where TDriver : struct, IDriver
    {
        bool isUncovered = Happens(ChanceKind.Uncovered, c, 1 - components[c].Coverage, ref driver);
        MakeUnsound(c, isUncovered ? Marks.Failed | Marks.Uncovered : Marks.Failed);
        SetWear(c, components[c].States.Length);
        StopAgeing(new(NoticeKind.Failed, c, cause), ref driver);
        Workshop.Admit(c, ref driver);
    }

    private void Inspect<TDriver>(int c, ref TDriver driver)
        where TDriver : struct, IDriver
    {
        if (Workshop.Inspect(c, ref driver))
        {
            changed.Add(c);
        }
    }

    private void Replace<TDriver>(int c, ref TDriver driver)
        where TDriver : struct, IDriver
    {
        Replacement replacement = plan.Strategy.Replacements[c];
        if (replacement.Takes is null)
        {
            Renew(c, Cause.Replacement, replacement.Cost ?? 0, ref driver);
            return;
        }

        MakeUnsound(c, Marks.BeingReplaced);
        StopAgeing(new(NoticeKind.ReplacementBegins, c, Cause.Replacement, replacement.Cost ?? 0), ref driver);
    }

    private void EndWork<TDriver>(int c, ref TDriver driver)
        where TDriver : struct, IDriver
    {
        if (events[c].Has(Marks.BeingReplaced))
        {
            Renew(c, Cause.Replacement, 0, ref driver);
            return;
        }

        MakeSound(c);
        NoteYounger(c, components[c].Restoration);
        StopAgeing(new(NoticeKind.Repaired, c, value: components[c].RepairCost ?? 0), ref driver);
        repaired.Add(c);
    }

    // Only once all the repairs of the instant have ended, so that each of them counts as finished.
    private void RenewAfterRepairs<TDriver>(ref TDriver driver)
        where TDriver : struct, IDriver
    {
        foreach (int c in repaired)
        {
            foreach (int renewed in components[c].RepairRenews)
            {
                Renew(renewed, Cause.RepairOfAnother, 0, ref driver);
            }
        }

        repaired.Clear();
    }

    private void Renew<TDriver>(int c, Cause cause, double cost, ref TDriver driver)
        where TDriver : struct, IDriver
    {
        MakeSound(c);
        NoteYounger(c, 1);
        StopAgeing(new(NoticeKind.Renewed, c, cause, cost), ref driver);
    }

    private void MakeUnsound(int c, Marks marks)
    {
        events[c].Marks |= marks;
        events[c].FailedAt = step;
        unsound.Add(c);
        Touch(c);
    }

    private void MakeSound(int c)
    {
        ref EventState state = ref events[c];
        Workshop.Release(c);

        // Renewing one that is sound ends no repair, and is no start.
        state.Marks |= state.IsSound ? Marks.None : Marks.MayRestart;
        state.Marks &= ~(Marks.Unsound | Marks.Uncovered);
        state.FailedAt = Never;
        state.StruckBy = -1;
        unsound.Remove(c);
        SetWear(c, 0);
        Touch(c);
    }

    private void StopAgeing<TDriver>(Notice why, ref TDriver driver)
        where TDriver : struct, IDriver
    {
        events[why.Subject].Ageing = Ageing.None;
        events[why.Subject].Stress = 0;
        events[why.Subject].Marks &= ~Marks.InStep;
        changed.Add(why.Subject);
        driver.Take(why);
    }
}
