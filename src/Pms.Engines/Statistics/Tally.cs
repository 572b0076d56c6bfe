using System.Runtime.CompilerServices;
using Pms.Engines.StateMachine;
using Pms.Model.Distributions;

namespace Pms.Engines.Statistics;

/// <summary>
/// All that is kept of any number of trials. Tallies merge exactly, so the order in which blocks are added does not
/// matter.
/// </summary>
internal sealed class Tally(Layout layout)
{
    private readonly Dictionary<(int, int), int> places =
        layout.Products.Index().ToDictionary(each => each.Item, each => each.Index);

    private readonly List<RangeCounts> ranges = [];

    public Layout Layout { get; } = layout;

    public long Trials { get; private set; }

    public long[] Counts { get; } = new long[layout.CountLength];

    public ExactSum[] Sums { get; } = [.. layout.Products.Select(_ => new ExactSum())];

    public Histogram EndTimes { get; } = new();

    public Histogram Costs { get; } = new();

    /// <summary>Null without an output, and in a steady state.</summary>
    public Histogram? Outputs { get; } = layout is { Meters.HasOutput: true, Window: null } ? new() : null;

    public BlameTally Blame { get; } = new(layout);

    public double SumOf(int first, int second = (int)Column.One) =>
        Statistic.SumOf(first, second, (x, y) => Sums[places[Statistic.Pair(x, y)]].Value);

    public RatioSums SumsOf(Statistic statistic)
    {
        int x = statistic.Numerator;
        int y = statistic.Denominator;
        return statistic.Shape == Shape.Proportion
            ? new(SumOf(x), Trials, SumOf(x), SumOf(x), Trials)
            : new(SumOf(x), SumOf(y), SumOf(x, x), SumOf(x, y), SumOf(y, y));
    }

    /// <summary>A mission fails at that place on the grid.</summary>
    [MethodImpl(LaneMath.Inline)]
    public void AddFailure(int place, int pass, bool isEntry)
    {
        Counts[Layout.FailedCurve + place]++;
        Counts[Layout.FailedIn + pass]++;
        Counts[Layout.FailedOnEntry + pass] += isEntry ? 1 : 0;
    }

    /// <summary>One trial's counts for one component.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddShares(int c, long failures, long setOff, long involved, long outages)
    {
        Span<long> sums = Counts.AsSpan(Layout.Component(c), Layout.CountsPerComponent);
        checked
        {
            sums[0] += failures;
            sums[1] += failures * failures;
            sums[2] += setOff;
            sums[3] += setOff * setOff;
            sums[4] += setOff * outages;
            sums[5] += involved;
            sums[6] += involved * involved;
            sums[7] += involved * outages;
        }
    }

    /// <summary>
    /// The totals for one component over trials that each had at most one outage, and one failure of it.
    /// </summary>
    public void AddSingleShares(int c, int failures, int setOff, int involved)
    {
        Span<long> sums = Counts.AsSpan(Layout.Component(c), Layout.CountsPerComponent);
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] += i switch
            {
                < 2 => failures,
                < 5 => setOff,
                _ => involved,
            };
        }
    }

    /// <summary>
    /// The sums over a block's trials for one component, in the order of <see cref="Layout.CountsPerComponent"/>.
    /// </summary>
    public void AddShares(int c, ReadOnlySpan<uint> sums)
    {
        for (int i = 0; i < Layout.CountsPerComponent; i++)
        {
            Counts[Layout.Component(c) + i] += sums[i];
        }
    }

    public RangeCounts NewRangeCounts(int[] places)
    {
        ranges.Add(new(places));
        return ranges[^1];
    }

    public void EnterRanges() => ranges.ForEach(range => range.EnterIn(Counts));

    /// <summary>Ends the block. Until then, the counts and the blame may lack some of it.</summary>
    public void Add(Outcomes block)
    {
        block.Derive();
        Trials += block.Trials;
        Blame.EndBlock();
        EnterRanges();
        for (int i = 0; i < Sums.Length; i++)
        {
            Sums[i].Add(block.SumOfProducts(Layout.Products[i].First, Layout.Products[i].Second));
        }

        if (!Layout.Plan.EndsInForever)
        {
            AddTo(EndTimes, block, Column.EndTime, Column.Ended);
        }

        if (Layout is { HasCosts: true, Window: null })
        {
            AddTo(Costs, block, Column.Cost, Column.One);
        }

        if (Outputs is not null)
        {
            AddTo(Outputs, block, (Column)Layout.Meter(Meters.Output), Column.One);
        }
    }

    public void Add(Tally other)
    {
        Trials += other.Trials;
        for (int i = 0; i < Counts.Length; i++)
        {
            Counts[i] = checked(Counts[i] + other.Counts[i]);
        }

        for (int i = 0; i < Sums.Length; i++)
        {
            Sums[i].Add(other.Sums[i]);
        }

        EndTimes.Add(other.EndTimes);
        Costs.Add(other.Costs);
        Outputs?.Add(other.Outputs!);
        Blame.Add(other.Blame);
    }

    /// <summary>All but the blame. This is part of the format of shards.</summary>
    public void Write(BinaryWriter writer)
    {
        writer.Write7BitEncodedInt64(Trials);
        Array.ForEach(Counts, writer.Write7BitEncodedInt64);
        Array.ForEach(Sums, sum => sum.Write(writer));
        EndTimes.Write(writer);
        Costs.Write(writer);
        Outputs?.Write(writer);
    }

    /// <summary>Adds a tally of the same layout that <see cref="Write"/> wrote.</summary>
    public void Add(BinaryReader reader)
    {
        Trials += reader.Read7BitEncodedInt64();
        for (int i = 0; i < Counts.Length; i++)
        {
            Counts[i] = checked(Counts[i] + reader.Read7BitEncodedInt64());
        }

        Array.ForEach(Sums, sum => sum.Add(reader));
        EndTimes.Add(reader);
        Costs.Add(reader);
        Outputs?.Add(reader);
    }

    private static void AddTo(Histogram histogram, Outcomes block, Column values, Column counts)
    {
        histogram.Add(block[values], block[counts]);
        if (block.Alike > 0)
        {
            histogram.Add(block.Room(values)[block.Count], block.Alike * (long)block.Room(counts)[block.Count]);
        }
    }
}
