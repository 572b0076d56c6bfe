using System.Runtime.CompilerServices;

namespace Pms.Engines.Statistics;

/// <summary>What is summed for each component, and once more for what no component is blamed for.</summary>
internal enum BlameKind
{
    Downtime,
    PlannedDowntime,

    /// <summary>Its share in the trial's failure.</summary>
    Loss,

    /// <summary>The outages that it set off, in trials where that is no whole number. The rest are counted.</summary>
    SetOff,
}

/// <summary>
/// The sums by component, pass and phase that say where time and missions were lost, and the counts of the trials that
/// are no longer under way. Most of them stay zero in most trials, so each is kept in a slot that is touched only when
/// it is added to. A block's sums are rounded in the order of its trials, and blocks then merge exactly.
/// </summary>
internal sealed class BlameTally(Layout layout)
{
    private const int Kinds = (int)BlameKind.SetOff + 1;

    private readonly int firstPass = Kinds * (layout.Plan.Components.Length + 1);
    private readonly int passes = layout.Plan.Course.PassCount;
    private readonly List<int> touched = [];
    private readonly SortedDictionary<int, ExactSum[]> totals = [];

    /// <summary>The trials that it holds. Fewer than the whole tally's where a shard of version 0.1 had none.</summary>
    public long Trials { get; set; }

    /// <summary>Stands for the unattributed part, where a component would.</summary>
    public int Nobody { get; } = layout.Plan.Components.Length;

    /// <summary>
    /// Difference arrays over the grid: the trials that have ended, and those of them that ended while down. They are
    /// not kept where an outage stops the mission, since all trials under way are then up.
    /// </summary>
    public long[] OverCurve { get; } = new long[layout.Grid.Times.Count + 1];

    public long[] OverAndDownCurve { get; } = new long[layout.Grid.Times.Count + 1];

    private SlotSums[] Block => field ??= new SlotSums[firstPass + passes + layout.Plan.Phases.Length];

    public static int SlotOf(int component, BlameKind kind) => Kinds * component + (int)kind;

    /// <summary>Null for the slot of a pass or a phase.</summary>
    public (int Component, BlameKind Kind)? OwnerOf(int slot) =>
        slot < firstPass ? (slot / Kinds, (BlameKind)(slot % Kinds)) : null;

    /// <summary>That of its down time, as is the next.</summary>
    public int SlotOfPass(int pass) => firstPass + pass;

    public int SlotOfPhase(int phase) => firstPass + passes + phase;

    /// <summary>One trial's whole value x of a slot, and the denominator y that goes with it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int slot, double x, double y) => Add(slot, new(x, x * x, x * y));

    /// <summary>The same for several slots, whose values are among those of all.</summary>
    public void Add(ReadOnlySpan<int> slots, double[] values, double y)
    {
        SlotSums[] block = Block;
        foreach (int slot in slots)
        {
            double x = values[slot];
            AddTo(ref block[slot], slot, new(x, x * x, x * y));
        }
    }

    /// <summary>The sums of several trials of the present block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int slot, SlotSums more) => AddTo(ref Block[slot], slot, more);

    /// <summary>Gives up the present block's sums, each slot once, and leaves them out of the totals.</summary>
    public void TakeBlock(Action<int, SlotSums> take)
    {
        foreach (int slot in touched)
        {
            take(slot, Block[slot]);
            Block[slot] = default;
        }

        touched.Clear();
    }

    public void EndBlock() => TakeBlock((slot, sums) =>
    {
        ExactSum[] total = TotalOf(slot);
        total[0].Add(sums.X);
        total[1].Add(sums.XX);
        total[2].Add(sums.XY);
    });

    public SlotSums SumsOf(int slot) =>
        totals.TryGetValue(slot, out ExactSum[]? total) ? new(total[0].Value, total[1].Value, total[2].Value) : default;

    public void Add(BlameTally other)
    {
        Trials += other.Trials;
        for (int place = 0; place < OverCurve.Length; place++)
        {
            OverCurve[place] += other.OverCurve[place];
            OverAndDownCurve[place] += other.OverAndDownCurve[place];
        }

        foreach ((int slot, ExactSum[] theirs) in other.totals)
        {
            foreach ((ExactSum sum, ExactSum more) in TotalOf(slot).Zip(theirs))
            {
                sum.Add(more);
            }
        }
    }

    /// <summary>This is part of the format of shards, and so is the numbering of the slots.</summary>
    public void Write(BinaryWriter writer)
    {
        writer.Write7BitEncodedInt64(Trials);
        Array.ForEach(OverCurve, writer.Write7BitEncodedInt64);
        Array.ForEach(OverAndDownCurve, writer.Write7BitEncodedInt64);
        writer.Write7BitEncodedInt(totals.Count);
        foreach ((int slot, ExactSum[] total) in totals)
        {
            writer.Write7BitEncodedInt(slot);
            Array.ForEach(total, sum => sum.Write(writer));
        }
    }

    /// <summary>Adds what <see cref="Write"/> wrote for the same layout.</summary>
    public void Add(BinaryReader reader)
    {
        Trials += reader.Read7BitEncodedInt64();
        foreach (long[] curve in (long[][])[OverCurve, OverAndDownCurve])
        {
            for (int place = 0; place < curve.Length; place++)
            {
                curve[place] += reader.Read7BitEncodedInt64();
            }
        }

        for (int left = reader.Read7BitEncodedInt(); left > 0; left--)
        {
            Array.ForEach(TotalOf(reader.Read7BitEncodedInt()), sum => sum.Add(reader));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddTo(ref SlotSums sums, int slot, SlotSums more)
    {
        if (sums.X == 0 && more.X != 0)
        {
            touched.Add(slot);
        }

        sums = new(sums.X + more.X, sums.XX + more.XX, sums.XY + more.XY);
    }

    private ExactSum[] TotalOf(int slot)
    {
        if (!totals.TryGetValue(slot, out ExactSum[]? total))
        {
            total = [new(), new(), new()];
            totals[slot] = total;
        }

        return total;
    }
}

/// <summary>
/// Sums over trials of a value x that is never negative, of its square, and of x times its denominator: the time worked
/// for a down time in a steady state, the trial's outages for <see cref="BlameKind.SetOff"/>, and else 1.
/// </summary>
internal readonly record struct SlotSums(double X, double XX, double XY);
