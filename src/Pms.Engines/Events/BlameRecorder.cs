using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Pms.Engines.Statistics;
using Pms.Model;
using Pms.Model.Plans;

namespace Pms.Engines.Events;

/// <summary>
/// Shares one trial's down time and its failure among the causes of its outages, and its down time among its passes.
/// All times are the trial's down time so far.
/// </summary>
internal sealed class BlameRecorder(Layout layout, BlameTally tally)
{
    private readonly Course course = layout.Plan.Course;

    // Those of the present outage. A common cause's share is a part of its members'.
    private readonly List<(int Component, double Share, bool IsPlanned)> causes = [];

    // This trial's value of each slot of the tally that it has added to.
    private readonly double[] values = new double[tally.SlotOfPhase(layout.Plan.Phases.Length)];
    private readonly int[] touched = new int[tally.SlotOfPhase(layout.Plan.Phases.Length) + 1];
    private int touchedCount;
    private bool isDown;
    private double outageBegan;
    private double passBegan;

    private ReadOnlySpan<int> Touched => touched.AsSpan(0, touchedCount);

    public void Begin()
    {
        Forget();
        causes.Clear();
        isDown = false;
    }

    /// <summary>The down time starts again from 0. An outage in progress keeps its causes.</summary>
    public void Forget()
    {
        foreach (int slot in Touched)
        {
            values[slot] = 0;
        }

        touchedCount = 0;
        outageBegan = 0;
        passBegan = 0;
    }

    /// <summary>A cause of the outage that is about to begin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddCause(int component, double share, bool isPlanned) => causes.Add((component, share, isPlanned));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void BeginOutage(double downTime)
    {
        isDown = true;
        outageBegan = downTime;
        if (causes.Count == 0)
        {
            causes.Add((tally.Nobody, 1, false));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndOutage(double downTime)
    {
        CatchUp(downTime);
        isDown = false;
        causes.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndPass(int pass, double downTime)
    {
        if (downTime > passBegan)
        {
            BookPass(pass, downTime);
        }
    }

    /// <summary>The mission fails by the present outage, or by nobody's fault if the system is up.</summary>
    public void FailByOutage()
    {
        foreach ((int component, double share, _) in CollectionsMarshal.AsSpan(causes))
        {
            Add(BlameTally.SlotOf(component, BlameKind.Loss), share);
        }

        if (!isDown)
        {
            Add(BlameTally.SlotOf(tally.Nobody, BlameKind.Loss), 1);
        }
    }

    /// <summary>The loss is shared among these, or is nobody's fault if there are none.</summary>
    public void FailBy(ReadOnlySpan<(int Component, double Share)> shares)
    {
        foreach ((int component, double share) in shares.IsEmpty ? [(tally.Nobody, 1)] : shares)
        {
            Add(BlameTally.SlotOf(component, BlameKind.Loss), share);
        }
    }

    /// <summary>A missed deadline is shared in proportion to the down time that each is blamed for.</summary>
    /// <remarks>Down time that is shorter than the deadline's instant is only rounding.</remarks>
    public void MissDeadline(double downTime, double deadline)
    {
        CatchUp(downTime);
        if (!(downTime > Instant.Tolerance * deadline))
        {
            Add(BlameTally.SlotOf(tally.Nobody, BlameKind.Loss), 1);
            return;
        }

        for (int place = touchedCount - 1; place >= 0; place--)
        {
            if (tally.OwnerOf(touched[place]) is (int component, BlameKind.Downtime))
            {
                Add(BlameTally.SlotOf(component, BlameKind.Loss), values[touched[place]] / downTime);
            }
        }
    }

    /// <summary>Books the present outage up to now.</summary>
    public void CatchUp(double downTime)
    {
        double length = downTime - outageBegan;
        outageBegan = downTime;
        if (!(length > 0))
        {
            return;
        }

        foreach ((int component, double share, bool isPlanned) in CollectionsMarshal.AsSpan(causes))
        {
            Add(BlameTally.SlotOf(component, BlameKind.Downtime), share * length);
            if (isPlanned)
            {
                Add(BlameTally.SlotOf(component, BlameKind.PlannedDowntime), share * length);
            }
        }
    }

    /// <summary>Enters the trial in the tally, with the denominator of its down times.</summary>
    public void End(double denominator)
    {
        tally.Trials++;
        if (touchedCount > 0)
        {
            tally.Add(Touched, values, denominator);
        }
    }

    /// <summary>Enters so many trials like the last of another. A success has blame where it is the risk.</summary>
    public void Repeat(BlameRecorder sample, int times)
    {
        tally.Trials += times;
        foreach (int slot in sample.Touched)
        {
            double value = sample.values[slot];
            tally.Add(slot, new(times * value, times * value * value, times * value));
        }
    }

    private void BookPass(int pass, double downTime)
    {
        Add(tally.SlotOfPass(pass), downTime - passBegan);
        Add(tally.SlotOfPhase(course.IndexAt(Place.InMission(pass))), downTime - passBegan);
        passBegan = downTime;
    }

    // Notes, without a branch, whether the slot is new.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int slot, double value)
    {
        ref double sum = ref values[slot];
        int count = touchedCount;
        touched[count] = slot;
        touchedCount = count + (sum <= 0 & value > 0 ? 1 : 0);
        sum += value;
    }
}
