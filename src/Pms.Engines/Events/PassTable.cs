using System.Runtime.CompilerServices;
using Pms.Engines.Statistics;
using Pms.Model;
using Pms.Model.Distributions;
using Pms.Model.Plans;

namespace Pms.Engines.Events;

/// <summary>
/// What is known beforehand of the mission's own passes, for going over many at once. A run of passes is given by its
/// first, and by the pass that follows it. A change is a pair of a phase and one that follows it directly.
/// </summary>
internal sealed class PassTable
{
    /// <summary>Fewer passes are as quickly gone through one by one.</summary>
    public const int ShortestRun = 2;

    // A set of changes is one word.
    private const int MostChanges = 64;
    private const int FewestPasses = 8;
    private const int MostPasses = 200_000;
    private const int MostCounts = 2_000_000;

    // By pass, what rounding has added to its start.
    private readonly double[] excesses;
    private readonly int[] ends;
    private readonly int[] counts;
    private readonly ulong[] changesAhead;
    private readonly int[][] passesByChange;

    private PassTable(Plan plan, int[] phases, (int From, int To)[] changes)
    {
        Phases = phases;
        Changes = changes;
        double?[] lengths = Array.ConvertAll(plan.Phases, LengthIfQuiet);
        Lengths = Array.ConvertAll(phases, phase => lengths[phase] ?? 0);
        Starts = new double[phases.Length + 1];
        excesses = new double[phases.Length + 1];
        for (int pass = 0; pass < phases.Length; pass++)
        {
            excesses[pass + 1] = excesses[pass];
            Starts[pass + 1] = PassClock.Add(Starts[pass], Lengths[pass], ref excesses[pass + 1]);
        }

        Dictionary<(int, int), int> numbers = changes.Index().ToDictionary(each => each.Item, each => each.Index);
        ChangeInto = [-1, .. phases.Zip(phases.Skip(1)).Select(change => numbers[change])];
        counts = new int[(phases.Length + 1) * changes.Length];
        for (int pass = 1; pass < phases.Length; pass++)
        {
            Array.Copy(counts, pass * changes.Length, counts, (pass + 1) * changes.Length, changes.Length);
            counts[(pass + 1) * changes.Length + ChangeInto[pass]]++;
        }

        ILookup<int, int> passes = Enumerable.Range(1, phases.Length - 1).ToLookup(pass => ChangeInto[pass]);
        passesByChange = [.. changes.Select((_, change) => passes[change].ToArray())];
        ends = [.. Enumerable.Range(0, phases.Length)];
        changesAhead = new ulong[phases.Length];
        for (int pass = phases.Length - 2; pass > 0; pass--)
        {
            if (lengths[phases[pass]] is not null)
            {
                ends[pass] = ends[pass + 1];
                changesAhead[pass] = changesAhead[pass + 1] | 1UL << ChangeInto[pass];
            }
        }
    }

    /// <summary>By pass, the index of its phase.</summary>
    public int[] Phases { get; }

    public (int From, int To)[] Changes { get; }

    /// <summary>By pass, the number of the change that leads into it.</summary>
    public int[] ChangeInto { get; }

    /// <summary>By pass, how long it lasts if nothing happens in it; 0 where it is in no run.</summary>
    public double[] Lengths { get; }

    /// <summary>By pass, the sum of the earlier lengths.</summary>
    public double[] Starts { get; }

    /// <summary>Null if the plan has no run that would pay.</summary>
    public static PassTable? For(Plan plan)
    {
        Course course = plan.Course;
        if (course.PassCount is < FewestPasses or > MostPasses || plan.Strategy.Works is not null)
        {
            return null;
        }

        int[] phases = [.. Enumerable.Range(0, course.PassCount).Select(Place.InMission).Select(course.IndexAt)];
        (int, int)[] changes = [.. phases.Zip(phases.Skip(1)).Distinct()];
        bool fits = changes.Length <= Math.Min(MostChanges, MostCounts / phases.Length);
        PassTable? table = fits ? new(plan, phases, changes) : null;
        return table is not null && Enumerable.Range(0, phases.Length).Any(table.BeginsRun) ? table : null;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool BeginsRun(int pass) => ends[pass] - pass >= ShortestRun;

    /// <summary>That of a run, without the rounding of its starts, which would add up over many runs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double LengthOf(int first, int end) => Starts[end] - Starts[first] - (excesses[end] - excesses[first]);

    /// <summary>The first pass from this one on that must be entered. The last pass always must.</summary>
    public int EndOfRun(int pass) => ends[pass];

    /// <summary>The set of the changes into the passes from this one to the end of its run.</summary>
    public ulong ChangesAhead(int pass) => changesAhead[pass];

    /// <summary>The first pass from this one on into which that change leads. There must be one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NextBy(int change, int pass) => passesByChange[change][CountBefore(change, pass)];

    /// <summary>All the passes into which that change leads.</summary>
    public int[] PassesAfter(int change) => passesByChange[change];

    /// <summary>Whether a pass that begins then does so at its start here, but for the last digit.</summary>
    public bool IsOnTime(int pass, double time) => Math.Abs(time - Starts[pass]) <= Resolution.Finest * time;

    /// <summary>How many of the passes before this one that change leads into.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int CountBefore(int change, int pass) => counts[pass * Changes.Length + change];

    private static double? LengthIfQuiet(Phase phase) => phase switch
    {
        { Branches.Count: > 0 } or { Work: not null } => null,
        { LastsUntilRepaired: true } => 0,
        { Duration: FixedTime { IsNever: false } time } => time.Mean,
        _ => null,
    };
}
