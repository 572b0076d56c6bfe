using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Pms.Engines.StateMachine;

namespace Pms.Engines.Events;

// The known states and steps. Each state has a row of entries: its number, and then one for each stimulus. A random
// choice has two: no, and then yes.
internal sealed partial class Transitions<TDraws>
{
    private const int BytesPerKey = 64;

    // A step is kept once it has been missed once for every so many known states. Keeping the states
    // that seldom recur would cost more than it saves.
    private const int StatesPerMiss = 256;

    private const int StatusBits = 8;

    private readonly int budget;
    private readonly Columns columns;
    private readonly List<int> rows = [];

    // Several stimuli at once have no column. Each leads from the entry of those before it to one of its own.
    private readonly Dictionary<long, int> groups = [];

    // Many steps have the same notices or chances. Each is kept once, to stay in the cache; notices after their count.
    private readonly List<int> answerPlaces = [];
    private readonly Dictionary<Chance, int> chanceNumbers = [];
    private StateTable answerKeys = new();
    private StateTable states = new();
    private Entry[] entries = new Entry[64];
    private Notice[] answers = new Notice[64];
    private Chance[] chances = new Chance[16];
    private int entryCount;
    private int answerCount = 1;
    private int chanceCount;
    private long bytesUsed;

    /// <summary>Known states are numbered from 0 without gaps.</summary>
    public int NumberOf(int known) => entries[known].Next;

    /// <summary>Makes room for so many more items, and returns the place of the first.</summary>
    private int Reserve<T>(ref T[] items, ref int count, int more)
    {
        if (count + more > items.Length)
        {
            Array.Resize(ref items, 2 * (count + more));
        }

        bytesUsed += more * Unsafe.SizeOf<T>();
        count += more;
        return count - more;
    }

    private int PlaceOf(ReadOnlySpan<Stimulus> stimuli)
    {
        int place = stimuli.IsEmpty ? Nowhere : row + columns.Of(stimuli[0]);
        for (int i = 1; i < stimuli.Length; i++)
        {
            long link = (long)place * columns.Count + columns.Of(stimuli[i]);
            if (groups.TryGetValue(link, out place))
            {
                continue;
            }

            if (bytesUsed > budget)
            {
                return Nowhere;
            }

            place = Reserve(ref entries, ref entryCount, 1);
            groups[link] = place;
            bytesUsed += BytesPerKey;
        }

        return place;
    }

    private ReadOnlySpan<byte> KeyOf(int known) => states[NumberOf(known)];

    private int FindRow(ReadOnlySpan<byte> key) => states.TryFind(key, out int state) ? rows[state] : InMachine;

    /// <summary>That of the state which the machine holds, and which has this key.</summary>
    private int RowOf(ReadOnlySpan<byte> key)
    {
        int state = states.NumberOf(key);
        if (state == rows.Count)
        {
            rows.Add(Reserve(ref entries, ref entryCount, columns.Count));
            entries[rows[state]] = new(state, 0);
            bytesUsed += key.Length + BytesPerKey;
        }

        loaded = rows[state];
        return loaded;
    }

    /// <summary>Counts a miss of this entry, and says whether its step is now to be kept.</summary>
    private bool IsWorthKeeping(int place)
    {
        int misses = entries[place].Next;
        entries[place] = new(Math.Min(misses + 1, rows.Count), 0);
        return misses >= rows.Count / StatesPerMiss && bytesUsed <= budget;
    }

    /// <summary>Returns the place at which the step has settled, after its new choices.</summary>
    private int Remember(int place, int next)
    {
        foreach ((Chance chance, bool happens) in newChoices)
        {
            int pair = Reserve(ref entries, ref entryCount, 2);
            if (!chanceNumbers.TryGetValue(chance, out int number))
            {
                number = Reserve(ref chances, ref chanceCount, 1);
                chances[number] = chance;
                chanceNumbers[chance] = number;
            }

            entries[place] = new(pair, ~number);
            place = pair + (happens ? 1 : 0);
        }

        ReadOnlySpan<byte> notices = MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(fresh));
        int answer = answerKeys.NumberOf(notices);
        if (answer == answerPlaces.Count)
        {
            int first = Reserve(ref answers, ref answerCount, 1 + fresh.Count);
            answers[first] = new(default, subject: fresh.Count);
            fresh.CopyTo(answers, first + 1);
            answerPlaces.Add(first);
            bytesUsed += notices.Length + BytesPerKey;
        }

        entries[place] = new(next, checked(answerPlaces[answer] * (1 << StatusBits)) | (int)Machine.Status);
        return place;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<Notice> NoticesOf(Entry settled)
    {
        ref Notice count = ref answers[settled.What >> StatusBits];
        return MemoryMarshal.CreateReadOnlySpan(ref Unsafe.Add(ref count, 1), count.Subject);
    }

    private void Forget()
    {
        Array.Clear(entries);
        rows.Clear();
        groups.Clear();
        answerPlaces.Clear();
        chanceNumbers.Clear();
        answerKeys = new();
        states = new();
        entryCount = 0;
        answerCount = 1;
        chanceCount = 0;
        bytesUsed = 0;
    }

    /// <summary>
    /// Where it has settled: the next row, and the place of its notices with its status. For a choice: its pair of
    /// entries, and the complement of its chance. While it is unknown: how often it has been missed, and 0.
    /// </summary>
    private readonly record struct Entry(int Next, int What)
    {
        public bool IsSettled => What > 0;

        public bool IsChoice => What < 0;

        public Status Status => (Status)What;
    }
}
