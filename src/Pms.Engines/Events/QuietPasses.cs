using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Pms.Engines.Draws;
using Pms.Engines.StateMachine;

namespace Pms.Engines.Events;

/// <summary>
/// Takes the state machine over a run of passes in one go, where entering each is quiet: the machine tells of nothing
/// but watches, and no chance that it takes comes true. It tries each change of phase once, and so knows no rule. How
/// far it gets depends on the trial alone, and not on what has been tried before, or threads would round differently.
/// </summary>
internal sealed class QuietPasses<TDraws>(
    PassTable table, Transitions<TDraws> transitions, Dice dice, Recorder recorder)
    where TDraws : struct, IDraws
{
    private const int None = Transitions<TDraws>.InMachine;
    private const int FirstStride = 256;

    // By the number of the state from which it sets out.
    private readonly List<Lull?> lulls = [];
    private readonly List<Chance> asked = [];
    private readonly WatchRuns watchRuns = new(table, recorder);
    private int generation;
    private Lull? last;

    public PassTable Table => table;

    /// <summary>Whether it is already known that the entry into that pass, which comes next, is not quiet.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsLoud(int pass) =>
        transitions.PresentNumber is >= 0 and var state
        && state < lulls.Count
        && lulls[state] is { } lull
        && (lull.Loud >> table.ChangeInto[pass] & 1) != 0;

    /// <summary>Goes from the end of the pass before the first, over as many of the run as it can.</summary>
    /// <returns>The pass that is to be entered next.</returns>
    public int GoOver(int first, int end)
    {
        int row = transitions.PresentRow();
        Lull lull = LullFrom(row, first);
        if ((table.ChangesAhead(first) & ~lull.Quiet) != 0)
        {
            end = EndOfQuiet(lull, row, first, end);
        }

        ulong chancy = lull.Chancy & table.ChangesAhead(first);
        end = chancy == 0 ? end : EndOfDraws(lull, chancy, first, end);
        transitions.Arrive(lull.Rows[table.Phases[end - 1]]);
        last = lull;
        return end;
    }

    /// <summary>Tells how the levels changed in the run that has just been gone over, which began then.</summary>
    public void ReportLevels(int first, int end, double began)
    {
        if (last!.Watches != 0 && table.IsOnTime(first, began))
        {
            watchRuns.Record(first, end, began, last.Watches, last.Turned);
            return;
        }

        Notice[][]? levels = last.Levels;
        for (int pass = first; levels is not null && pass < end; pass++)
        {
            foreach (Notice level in levels[table.ChangeInto[pass]])
            {
                recorder.SetLevel(level.Subject, level.Value, began + table.LengthOf(first, pass));
            }
        }
    }

    private static int WatchOf(Notice level) => level.Subject - (int)Gauge.FirstWatch;

    private static bool IsOfWatch(Notice notice) =>
        notice.Kind == NoticeKind.Level && WatchOf(notice) is >= 0 and < WatchRuns.MostWatches;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lull LullFrom(int row, int first)
    {
        if (generation != transitions.Generation)
        {
            generation = transitions.Generation;
            lulls.Clear();
        }

        int state = transitions.NumberOf(row);
        while (lulls.Count <= state)
        {
            lulls.Add(null);
        }

        return lulls[state] ??= new(transitions.Machine.Plan.Phases.Length, table.Phases[first - 1], row);
    }

    /// <summary>The first pass whose entry is not quiet, or the given end.</summary>
    private int EndOfQuiet(Lull lull, int row, int first, int end)
    {
        bool isFresh = lull.Quiet == 0;
        while (true)
        {
            (int change, int pass) = FirstAmong(table.ChangesAhead(first) & ~lull.Quiet, first);
            if (pass >= end || (lull.Loud >> change & 1) != 0)
            {
                return Math.Min(pass, end);
            }

            if (Try(lull, change))
            {
                continue;
            }

            if (isFresh)
            {
                return pass;
            }

            // The other state in that phase may be one that only an earlier run came to.
            lull.Reset(table.Phases[first - 1], row);
            isFresh = true;
        }
    }

    private (int Change, int Pass) FirstAmong(ulong changes, int first)
    {
        (int Change, int Pass) earliest = (0, int.MaxValue);
        for (; changes != 0; changes &= changes - 1)
        {
            int change = BitOperations.TrailingZeroCount(changes);
            int pass = table.NextBy(change, first);
            earliest = pass < earliest.Pass ? (change, pass) : earliest;
        }

        return earliest;
    }

    /// <summary>Notes whether the change is quiet. Returns false if it leads to a second state in its phase.</summary>
    private bool Try(Lull lull, int change)
    {
        (int from, int to) = table.Changes[change];
        int next = transitions.QuietEntry(lull.Rows[from], to, asked, out Notice[] told);
        if (next == None || !Array.TrueForAll(told, IsOfWatch) || asked.Exists(chance => chance.AsksClocks))
        {
            lull.Loud |= 1UL << change;
            return true;
        }

        if (lull.Rows[to] != None && lull.Rows[to] != next)
        {
            return false;
        }

        lull.Rows[to] = next;
        lull.Quiet |= 1UL << change;
        lull.Turned[to] = told.Aggregate(lull.Turned[from], (set, level) => set ^ 1UL << WatchOf(level));
        lull.Watches |= lull.Turned[to];
        if (told.Length > 0)
        {
            lull.Levels ??= Array.ConvertAll(table.Changes, _ => Array.Empty<Notice>());
            lull.Levels[change] = told;
        }

        foreach (Chance chance in asked)
        {
            lull.Chancy |= 1UL << change;
            lull.Chances.Add((change, chance));
        }

        return true;
    }

    /// <summary>
    /// Takes the draws up to a pass before which none comes true, and returns that. It goes by growing strides, or an
    /// unlikely chance would be drawn to the end of the mission each time that a likely one cuts the run short.
    /// </summary>
    private int EndOfDraws(Lull lull, ulong chancy, int first, int end)
    {
        for (int stride = FirstStride; first < end; stride *= 2)
        {
            int next = Math.Min(end, first + stride);
            while (next > first && !DrawNothing(lull, chancy, first, next))
            {
                next = first + (next - first) / 2;
                end = next;
            }

            first = next;
        }

        return first;
    }

    /// <summary>Takes all the draws of those passes if none of them comes true, and otherwise none.</summary>
    private bool DrawNothing(Lull lull, ulong chancy, int first, int end)
    {
        ReadOnlySpan<(int Change, Chance Chance)> chances = CollectionsMarshal.AsSpan(lull.Chances);
        int CountOf(int change) =>
            (chancy >> change & 1) == 0 ? 0 : table.CountBefore(change, end) - table.CountBefore(change, first);

        for (int i = 0; i < chances.Length; i++)
        {
            int count = CountOf(chances[i].Change);
            if (count > 0 && !dice.TakeIfNoneHappens(chances[i].Chance, count))
            {
                foreach ((int change, Chance chance) in chances[..i])
                {
                    dice.TakeBack(chance, CountOf(change));
                }

                return false;
            }
        }

        return true;
    }

    /// <summary>The states that a trial goes through while nothing happens, at most one in each phase.</summary>
    private sealed class Lull
    {
        public Lull(int phases, int phase, int row)
        {
            Rows = new int[phases];
            Turned = new ulong[phases];
            Reset(phase, row);
        }

        /// <summary>By phase.</summary>
        public int[] Rows { get; }

        /// <summary>By phase, the set of the watches that are not as at the outset; and all of those.</summary>
        public ulong[] Turned { get; }

        public ulong Watches { get; set; }

        /// <summary>Sets of changes: those found quiet, those of them that take chances, and those found not.</summary>
        public ulong Quiet { get; set; }

        public ulong Chancy { get; set; }

        public ulong Loud { get; set; }

        /// <summary>By change, its notices. Null while none has any.</summary>
        public Notice[][]? Levels { get; set; }

        public List<(int Change, Chance Chance)> Chances { get; } = [];

        public void Reset(int phase, int row)
        {
            Array.Fill(Rows, None);
            Rows[phase] = row;
            Turned[phase] = 0;
            Watches = 0;
            Quiet = 0;
            Chancy = 0;
            Loud = 0;
            Levels = null;
            Chances.Clear();
        }
    }
}
