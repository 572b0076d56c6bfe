using System.Runtime.CompilerServices;
using Pms.Engines.Diagrams;
using Pms.Model.Diagnostics;

namespace Pms.Engines.Cuts;

/// <summary>
/// The minimal solutions of a decision diagram, as a zero-suppressed diagram over the same levels (A. Rauzy, "New
/// algorithms for fault trees analysis", Reliability Engineering and System Safety 40, 1993). Node 0 has no set, and
/// node 1 only the empty one.
/// </summary>
internal sealed class Zdd(Diagram diagram, Budget budget)
{
    // A node, its bucket, its share of the cache, and what a family keeps of it.
    private const int BytesPerNode = 120;
    private const int BytesPerMemo = 12;

    // By edge of the diagram, one more than the node of its minimal solutions. 0 until that is known.
    private readonly int[] solved = new int[2 * diagram.NodeCount];
    private Bdd.Node[] nodes = [new() { Level = int.MaxValue }, new() { Level = int.MaxValue }];
    private int[] buckets = new int[2];

    // By node, the sizes of its smallest and its largest set.
    private (int Least, int Most)[] sizes = [(int.MaxValue / 2, 0), (0, 0)];
    private (int Sets, int Others, int Result)[] cache = new (int, int, int)[2];
    private long misses;

    public int Count { get; private set; } = 2;

    public Bdd.Node this[int node] => nodes[node];

    /// <summary>
    /// The sets of levels that make the edge true while all others are false, and that hold no smaller such set.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int MinimalSolutions(int edge)
    {
        if (edge > 1 && solved[edge] == 0)
        {
            int low = MinimalSolutions(diagram.Low(edge));
            int high = MinimalSolutions(diagram.High(edge));
            solved[edge] = 1 + Make(diagram.LevelOf(edge), low, Without(high, low));
        }

        return edge > 1 ? solved[edge] - 1 : edge;
    }

    /// <summary>Those of the edges' disjunction, whose own diagram may be far larger than they are.</summary>
    public int MinimalSolutionsOfAny(ReadOnlySpan<int> edges)
    {
        if (edges is [var only])
        {
            return MinimalSolutions(only);
        }

        int second = MinimalSolutionsOfAny(edges[(edges.Length / 2)..]);
        int first = Without(MinimalSolutionsOfAny(edges[..(edges.Length / 2)]), second);
        return Union(first, Without(second, first), []);
    }

    private int Union(int first, int second, Dictionary<(int, int), int> known)
    {
        if (first == 0 || second == 0 || first == second)
        {
            return Math.Max(first, second);
        }

        if (!known.TryGetValue((first, second), out int union))
        {
            budget.Spend(1);
            Bdd.Node a = nodes[first];
            Bdd.Node b = nodes[second];
            union = a.Level.CompareTo(b.Level) switch
            {
                < 0 => Make(a.Level, Union(a.Low, second, known), a.High),
                > 0 => Make(b.Level, Union(first, b.Low, known), b.High),
                0 => Make(a.Level, Union(a.Low, b.Low, known), Union(a.High, b.High, known)),
            };
            known[(first, second)] = union;
        }

        return union;
    }

    /// <summary>The sets that hold none of the others. No set of either holds another of the same.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Without(int sets, int others)
    {
        while (sets > 1 && nodes[others].Level < nodes[sets].Level)
        {
            others = nodes[others].Low;
        }

        if (sets <= 1 || others <= 1 || sets == others)
        {
            return others == 1 || sets == others ? 0 : sets;
        }

        if (sizes[sets].Most < sizes[others].Least)
        {
            return sets;
        }

        uint hash = Bdd.Hash(sets, others, 0);
        (int Sets, int Others, int Result) memo = cache[hash & (cache.Length - 1)];
        if (memo.Sets == sets && memo.Others == others)
        {
            return memo.Result;
        }

        budget.Spend(1);
        if (++misses > cache.Length)
        {
            GrowCache();
        }

        Bdd.Node a = nodes[sets];
        Bdd.Node b = nodes[others];
        int result = a.Level < b.Level
            ? Make(a.Level, Without(a.Low, others), Without(a.High, others))
            : Make(a.Level, Without(a.Low, b.Low), Without(Without(a.High, b.High), b.Low));
        cache[hash & (cache.Length - 1)] = (sets, others, result);
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Make(int level, int low, int high)
    {
        if (high == 0)
        {
            return low;
        }

        if (Count == nodes.Length)
        {
            Grow();
        }

        ref int bucket = ref buckets[Bdd.Hash(level, low, high) & (buckets.Length - 1)];
        for (int n = bucket; n != 0; n = nodes[n].Next)
        {
            if (nodes[n].Level == level && nodes[n].Low == low && nodes[n].High == high)
            {
                return n;
            }
        }

        nodes[Count] = new() { Level = level, Low = low, High = high, Next = bucket };
        int least = Math.Min(sizes[low].Least, sizes[high].Least + 1);
        int most = Math.Max(sizes[low].Most, sizes[high].Most + 1);
        sizes[Count] = (least, most);
        bucket = Count++;
        return bucket;
    }

    // A vote has few nodes and many pairs of them. If those do not fit the cache, the work doubles with each level.
    private void GrowCache()
    {
        misses = 0;
        bool hasRoom = cache.Length <= Math.Min(budget.Bytes / 8 / BytesPerMemo, 1 << 28);
        if (!hasRoom)
        {
            return;
        }

        (int Sets, int Others, int Result)[] memos = cache;
        cache = new (int, int, int)[2 * memos.Length];
        foreach ((int Sets, int Others, int Result) memo in memos.Where(each => each.Sets != 0))
        {
            cache[Bdd.Hash(memo.Sets, memo.Others, 0) & (cache.Length - 1)] = memo;
        }
    }

    private void Grow()
    {
        if (Count > Math.Min(budget.Bytes / BytesPerNode, 1 << 29))
        {
            throw budget.Exceeded("The diagram of the cut sets", $"with {Printable.Count(Count)} nodes");
        }

        Array.Resize(ref nodes, 2 * Count);
        Array.Resize(ref sizes, 2 * Count);
        buckets = new int[nodes.Length];
        for (int n = 2; n < Count; n++)
        {
            ref int bucket = ref buckets[Bdd.Hash(nodes[n].Level, nodes[n].Low, nodes[n].High) & (buckets.Length - 1)];
            nodes[n].Next = bucket;
            bucket = n;
        }
    }
}
