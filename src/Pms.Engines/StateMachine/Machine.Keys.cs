using Pms.Model.Plans;

namespace Pms.Engines.StateMachine;

// A settled state as one block of bytes, to be copied, hashed and gone back to. States with the same future have the
// same key: it holds nothing that follows from the rest, and only the ranks of the stamps that a gate can see.
internal sealed partial class Machine
{
    private readonly KeyWriter key = new();
    private readonly List<long> ranks = [];
    private readonly int[] stamped;
    private readonly int[] gatesInKey;

    // By component: whether its marks are not all, even while it is sound.
    private readonly bool[] hasMoreInKey;
    private bool isLoading;

    /// <summary>The key of the present state. It is valid until the next call.</summary>
    public ReadOnlySpan<byte> Save()
    {
        RankStamps();
        key.Clear();
        key.Write(Phase + 1);
        for (int c = 0; c < components.Length; c++)
        {
            ref EventState state = ref events[c];
            key.Write(BitsOf(in state));
            if (hasMoreInKey[c] || !state.IsSound)
            {
                SaveMore(c);
            }
        }

        foreach (int gate in gatesInKey)
        {
            if (HasMarksToKeep(gate))
            {
                key.Write(BitsOf(in events[gate]));
            }

            SaveMore(gate);
        }

        foreach (int gate in wiring.SpareGates)
        {
            key.Write(Array.IndexOf(GateAt(gate).Inputs, events[gate].Uses) + 1);
        }

        key.Write(triggerWasDown);
        key.Write(isStoppageOn);
        Workshop.Save(key);
        return key.Bytes;
    }

    /// <summary>Goes to the state with that key, from whatever the machine holds, settled or not.</summary>
    public void Load(ReadOnlySpan<byte> bytes)
    {
        Reset();
        GoTo(bytes);
    }

    /// <summary>The same from a settled state. It does work only where the two differ.</summary>
    public void GoTo(ReadOnlySpan<byte> bytes)
    {
        var saved = new KeyReader(bytes);
        int phase = saved.Read() - 1;
        if (phase < 0)
        {
            Reset();
            return;
        }

        // A stamp that the old state has yet to keep must not overwrite the one that is loaded.
        stampsToKeep.Clear();
        if (phase != Phase)
        {
            Activate(phase);
        }

        for (int c = 0; c < components.Length; c++)
        {
            int bits = saved.Read();
            if (bits != BitsOf(in events[c]) || hasMoreInKey[c] || !events[c].IsSound)
            {
                LoadEvent(c, bits, ref saved);
            }
        }

        foreach (int gate in gatesInKey)
        {
            LoadEvent(gate, HasMarksToKeep(gate) ? saved.Read() : 0, ref saved);
        }

        LoadClaims(ref saved);
        gauges.Reset();
        for (int w = 0; w < plan.Watches.Length; w++)
        {
            watchesInDoubt.Add(w);
        }

        Workshop.Reset();
        saved.Read(triggerWasDown);
        saved.Read(isStoppageOn);
        Workshop.Load(ref saved);

        // The state was settled, so settling it changes nothing, and works out all that follows from it.
        // No outage begins by that, and no task comes due.
        var nobody = default(Nobody);
        Status = Status.Down;
        step = 4L * events.Length + 1;
        isLoading = true;
        Settle(ref nobody);
        isLoading = false;
    }

    private static int BitsOf(in EventState state) => (int)(state.Marks & Marks.Remembered) << 2 | (int)state.Mode;

    private bool HasMarksToKeep(int e) => e < components.Length || wiring.DisabledBy[e].Length > 0;

    private bool HasStates(int e) => e < components.Length && components[e].States.Length > 0;

    private bool MayBeStopped(int e) => hasTasks && e < components.Length && wiring.Jobs.MayBeStopped[e];

    private bool MayBeStruck(int e) => events[e].Has(Marks.Failed) && wiring.CommonCauses[e].Length > 0;

    private bool HasMoreInKey(int e) => HasStates(e) || MayBeStopped(e) || wiring.IsStamped[e];

    private void SaveMore(int e)
    {
        ref EventState state = ref events[e];
        if (HasStates(e))
        {
            key.Write(state.Wear);
        }

        if (MayBeStopped(e))
        {
            key.Write(state.Stops);
        }

        if (MayBeStruck(e))
        {
            key.Write(state.StruckBy + 1);
        }

        if (wiring.IsStamped[e])
        {
            WriteRank(state.FailedAt, state.Has(Marks.Unsound) || KeepsOwnStamp(e));
            WriteRank(state.DisabledAt, state.Has(Marks.Disabled));
            WriteRank(state.UnsupportedAt, state.Has(Marks.Unsupported));
            WriteRank(state.StoppedAt, state.Has(Marks.Stopped));
        }
    }

    // All let go first, since one gate may get the input that another has.
    private void LoadClaims(ref KeyReader saved)
    {
        int ReadClaim(int gate, ref KeyReader from) => from.Read() - 1 is >= 0 and var i ? GateAt(gate).Inputs[i] : -1;

        KeyReader ahead = saved;
        foreach (int gate in wiring.SpareGates)
        {
            if (ReadClaim(gate, ref ahead) != events[gate].Uses)
            {
                Use(gate, -1);
            }
        }

        foreach (int gate in wiring.SpareGates)
        {
            if (ReadClaim(gate, ref saved) is var input && input != events[gate].Uses)
            {
                Use(gate, input);
            }
        }
    }

    private void LoadEvent(int e, int bits, ref KeyReader saved)
    {
        ref EventState state = ref events[e];
        state.Marks = state.Marks & ~(Marks.Remembered | Marks.OfWorkshop) | (Marks)(bits >> 2);
        state.Mode = (Mode)(bits & 3);
        state.Wear = (short)(HasStates(e) ? saved.Read() : 0);
        state.Stops = MayBeStopped(e) ? saved.Read() : 0;
        state.Set(Marks.Stopped, state.Stops > 0);
        state.StruckBy = MayBeStruck(e) ? saved.Read() - 1 : -1;
        bool isStamped = wiring.IsStamped[e];
        state.FailedAt = ReadStamp(ref saved, isStamped, state.Has(Marks.Unsound) || (isStamped && KeepsOwnStamp(e)));
        state.DisabledAt = ReadStamp(ref saved, isStamped, state.Has(Marks.Disabled));
        state.UnsupportedAt = ReadStamp(ref saved, isStamped, state.Has(Marks.Unsupported));
        state.StoppedAt = ReadStamp(ref saved, isStamped, state.Has(Marks.Stopped));
        if (!state.IsSound)
        {
            unsound.Add(e);
        }
        else if (e < components.Length)
        {
            unsound.Remove(e);
        }

        Touch(e);
        unread.Add(wiring.Readers[e]);
        unread.Add(wiring.WatchCopies[e]);
    }

    private void RankStamps()
    {
        ranks.Clear();
        foreach (int e in stamped)
        {
            ref EventState state = ref events[e];
            ReadOnlySpan<long> own = [state.FailedAt, state.DisabledAt, state.UnsupportedAt, state.StoppedAt];
            foreach (long stamp in own)
            {
                if (stamp != Never && ranks.BinarySearch(stamp) is < 0 and var place)
                {
                    ranks.Insert(~place, stamp);
                }
            }
        }
    }

    private void WriteRank(long stamp, bool mayHold)
    {
        if (mayHold)
        {
            key.Write(stamp == Never ? 0 : ranks.BinarySearch(stamp) + 1);
        }
    }

    private static long ReadStamp(ref KeyReader saved, bool isStamped, bool mayHold)
    {
        if (!mayHold || !isStamped)
        {
            return mayHold ? 0 : Never;
        }

        int rank = saved.Read();
        return rank > 0 ? rank : Never;
    }

    private readonly struct Nobody : IDriver
    {
        // A job that still wants its parts has found too few.
        public bool Happens(Chance chance) => chance.Kind == ChanceKind.HasTooFew
            ? true
            : throw new InvalidOperationException("A settled state leaves nothing to chance.");

        public void Take(Notice notice)
        {
        }
    }
}
