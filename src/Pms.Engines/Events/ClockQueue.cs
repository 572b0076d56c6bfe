using System.Numerics;
using System.Runtime.CompilerServices;

namespace Pms.Engines.Events;

/// <summary>
/// The due times of a fixed set of clocks. Where few run at once, it looks through those when one has been changed.
/// Otherwise it keeps them in a <see cref="ClockTree"/>.
/// </summary>
internal sealed class ClockQueue
{
    public const double Stopped = double.PositiveInfinity;

    private const int Few = 16;
    private const int BitsInWord = 64;

    private readonly double[] times;
    private readonly ClockTree? tree;

    // The set of those that may be running. With a tree, it is full.
    private ulong running;

    // Unless this set is empty, the earliest must be found again.
    private ulong changed;
    private double earliest = Stopped;

    /// <param name="count">How many there are.</param>
    /// <param name="areMostStopped">Whether that is so most of the time.</param>
    public ClockQueue(int count, bool areMostStopped = false)
    {
        times = new double[Math.Max(1, count)];
        Array.Fill(times, Stopped);
        tree = count <= (areMostStopped ? BitsInWord : Few) ? null : new(times);
        running = tree is null ? 0 : ulong.MaxValue;
    }

    public double Earliest
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => changed != 0 ? FindEarliest() : earliest;
    }

    /// <summary>Once <see cref="Earliest"/> has been asked for, and is not <see cref="Stopped"/>: that clock.</summary>
    public int First => tree?.Foreseen.Next ?? BitOperations.TrailingZeroCount(DueBy(earliest));

    /// <summary>Guesses at the next two clocks to ring. It makes none without a tree.</summary>
    public (int Next, int AfterThat) Foreseen => tree is not null && Earliest < Stopped ? tree.Foreseen : default;

    public double this[int clock]
    {
        get => times[clock];
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            times[clock] = value;
            earliest = double.MinNative(value, earliest);
            changed |= running & 1UL << clock;
            running |= 1UL << clock;
            tree?.Note(clock, value);
        }
    }

    /// <summary>The same as setting it to <see cref="Stopped"/>, and quicker.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Stop(int clock)
    {
        ulong stopped = running & 1UL << clock;
        if (stopped != 0)
        {
            times[clock] = Stopped;
            changed |= stopped;
            running ^= tree is null ? stopped : 0;
        }
    }

    /// <summary>It takes no search, and is exact once <see cref="Earliest"/> has been asked for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MayBeDueBy(double time) => earliest <= time;

    public void Fetch(int clock) => tree?.Fetch(clock);

    public void StopAll()
    {
        tree?.StopAll();
        for (; tree is null && running != 0; running &= running - 1)
        {
            times[BitOperations.TrailingZeroCount(running)] = Stopped;
        }

        changed = 0;
        earliest = Stopped;
    }

    /// <summary>
    /// Once <see cref="Earliest"/> has been found due by the horizon: that clock, or -1 if others may be due too.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int OnlyDue(double horizon)
    {
        if (tree is not null)
        {
            return tree.BoundOfOthers > horizon ? tree.Foreseen.Next : -1;
        }

        ulong due = DueBy(horizon);
        return BitOperations.PopCount(due) == 1 ? BitOperations.TrailingZeroCount(due) : -1;
    }

    /// <summary>Adds all the clocks that are due by the horizon, in the order of their numbers.</summary>
    public void AddDue(double horizon, List<int> due)
    {
        tree?.AddDue(horizon, due);
        for (ulong left = tree is null ? DueBy(horizon) : 0; left != 0; left &= left - 1)
        {
            due.Add(BitOperations.TrailingZeroCount(left));
        }
    }

    // Like the next, it has no branch on the times, which could not be foreseen.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong DueBy(double horizon)
    {
        double[] all = times;
        ulong due = 0;
        for (ulong left = running; left != 0; left &= left - 1)
        {
            int clock = BitOperations.TrailingZeroCount(left);
            due |= (all[clock] <= horizon ? 1UL : 0) << clock;
        }

        return due;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double FindEarliest()
    {
        double[] all = times;
        double least = tree is null ? Stopped : tree.Earliest;
        for (ulong left = tree is null ? running : 0; left != 0; left &= left - 1)
        {
            least = double.MinNative(least, all[BitOperations.TrailingZeroCount(left)]);
        }

        changed = 0;
        earliest = least;
        return least;
    }
}
