using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Pms.Engines.StateMachine;
using Pms.Model.Plans;

namespace Pms.Engines.Events;

/// <summary>
/// Runs the state machine for a simulator, and remembers what it did: from this state, this stimulus and these random
/// choices led to that state, with those notices. Most trials then only look their steps up. It knows no rule, and the
/// results are the same without it. This file takes the steps, and the other keeps them.
/// </summary>
internal sealed partial class Transitions<TDraws>
    where TDraws : struct, IDraws
{
    /// <summary>In place of a row, for a state that is not among the known ones.</summary>
    public const int InMachine = -1;

    // In larger models few states are met twice.
    private const int MostEvents = 2000;
    private const int Nowhere = -1;
    private const int MostDoubt = 256;
    private const int DoubtPerStep = 4;
    private const int DoubtPerShortRun = 8;
    private const int TrustPerFind = 3;

    // Coming back to the known states pays only if at least so many steps follow before the machine is needed.
    private const int LongRun = 6;

    private readonly TDraws draws;
    private readonly Func<Chance, bool> clocksSay;
    private readonly List<Notice> fresh = [];

    // Of the present step's choices: how many were made by the known entries, which of those happened, and the rest.
    private readonly List<int> happened = [];
    private readonly List<(Chance Chance, bool Happens)> newChoices = [];
    private int knownChoices;
    private int row;

    // The row of the state that the machine holds, if that is a known one.
    private int loaded = InMachine;
    private int doubt;
    private int stepsUntilLook;
    private long stepsSinceFind = LongRun;

    /// <param name="machine">A new one, which nobody else drives.</param>
    /// <param name="draws">Makes the random choices.</param>
    /// <param name="clocksSay">Answers those that are questions to the clocks.</param>
    /// <param name="budget">In bytes. A trial that leaves the known states runs the machine itself.</param>
    public Transitions(Machine machine, TDraws draws, Func<Chance, bool> clocksSay, int budget)
    {
        Machine = machine;
        this.draws = draws;
        this.clocksSay = clocksSay;
        Plan plan = machine.Plan;
        this.budget = plan.Events.Count <= MostEvents ? budget : 0;
        if (Remembers)
        {
            columns = new(plan);
            RowOf(machine.Save());
        }
    }

    /// <summary>It holds the present state only where nothing is remembered.</summary>
    public Machine Machine { get; }

    public Status Status { get; private set; }

    public bool Remembers => budget > 0;

    /// <summary>That of the present state, or -1 if it is not a known one.</summary>
    public int PresentNumber => row == InMachine ? -1 : NumberOf(row);

    /// <summary>Grows whenever all is forgotten, which gives the states other rows.</summary>
    public int Generation { get; private set; }

    public void Begin()
    {
        row = Remembers ? 0 : InMachine;
        Status = Status.None;
        EndRun();
        if (row == InMachine)
        {
            Machine.Reset();
        }
    }

    /// <summary>The notices are valid until the next step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Notice> Step(Stimulus stimulus)
    {
        if (row != InMachine)
        {
            Entry entry = entries[row + columns.Of(stimulus)];
            if (entry.IsSettled)
            {
                return Take(entry);
            }
        }

        return Explore(stimulus);
    }

    public ReadOnlySpan<Notice> Step(ReadOnlySpan<Stimulus> stimuli) =>
        Explore(stimuli, row == InMachine ? Nowhere : PlaceOf(stimuli));

    /// <summary>The row of the present state, which becomes a known one whatever the budget.</summary>
    public int PresentRow()
    {
        if (bytesUsed > 2L * budget)
        {
            StartAfresh();
        }

        row = row == InMachine ? RowOf(Machine.Save()) : row;
        return row;
    }

    /// <summary>The trial has come to this state by steps that changed no status.</summary>
    public void Arrive(int known) => row = known;

    /// <summary>
    /// Looks ahead, and leaves the trial as it is. Returns where entering a phase leads from a known state if no
    /// chance comes true, or <see cref="InMachine"/> if it leads to any status.
    /// </summary>
    /// <param name="from">The row of the state.</param>
    /// <param name="phase">The index of the phase.</param>
    /// <param name="asked">Gets the chances that the step takes.</param>
    /// <param name="told">Its notices.</param>
    public int QuietEntry(int from, int phase, List<Chance> asked, out Notice[] told)
    {
        Stimulus stimulus = new(StimulusKind.Phase, phase);
        int place = from + columns.Of(stimulus);
        told = [];
        for (asked.Clear(); entries[place].IsChoice; place = entries[place].Next)
        {
            asked.Add(chances[~entries[place].What]);
        }

        if (!entries[place].IsSettled)
        {
            knownChoices = asked.Count;
            happened.Clear();
            RunMachine(from, [stimulus], saysNo: true);
            asked.AddRange(newChoices.Select(choice => choice.Chance));
            place = Remember(place, RowOf(Machine.Save()));
        }

        Entry entry = entries[place];
        told = NoticesOf(entry).ToArray();
        return entry.Status == Status.None ? entry.Next : InMachine;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<Notice> Take(Entry entry)
    {
        row = entry.Next;
        stepsSinceFind++;
        Status = entry.Status;
        return NoticesOf(entry);
    }

    private ReadOnlySpan<Notice> Explore(Stimulus stimulus) =>
        Explore([stimulus], row == InMachine ? Nowhere : row + columns.Of(stimulus));

    private ReadOnlySpan<Notice> Explore(scoped ReadOnlySpan<Stimulus> stimuli, int place)
    {
        happened.Clear();
        int count = 0;
        if (place != Nowhere)
        {
            Entry entry = entries[place];
            for (; entry.IsChoice; count++)
            {
                place = entry.Next;
                if (Choose(chances[~entry.What]))
                {
                    happened.Add(count);
                    place++;
                }

                entry = entries[place];
            }

            if (entry.IsSettled)
            {
                return Take(entry);
            }
        }

        knownChoices = count;
        RunMachine(row, stimuli, saysNo: false);
        Status = Machine.Status;
        if (place != Nowhere && IsWorthKeeping(place))
        {
            row = RowOf(Machine.Save());
            Remember(place, row);
        }
        else
        {
            row = RowIfKnown(stimuli);
        }

        return CollectionsMarshal.AsSpan(fresh);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Choose(in Chance chance) => chance.AsksClocks ? clocksSay(chance) : draws.Happens(chance);

    private void RunMachine(int from, ReadOnlySpan<Stimulus> stimuli, bool saysNo)
    {
        EndRun();
        if (from != InMachine && from != loaded)
        {
            Machine.GoTo(KeyOf(from));
        }

        fresh.Clear();
        newChoices.Clear();
        var driver = new Driver(this, saysNo);
        Machine.Apply(stimuli, ref driver);
        loaded = InMachine;
    }

    /// <summary>
    /// A trial that has left the known states may be back after any step but a failure. Looking takes time, so it is
    /// seldom done where it has seldom helped.
    /// </summary>
    private int RowIfKnown(ReadOnlySpan<Stimulus> step)
    {
        if (!Remembers || step is [{ Kind: StimulusKind.Failure }, ..] || --stepsUntilLook > 0)
        {
            return InMachine;
        }

        loaded = FindRow(Machine.Save());
        doubt = Math.Clamp(loaded == InMachine ? doubt + 1 : doubt - TrustPerFind, 0, MostDoubt);
        stepsSinceFind = loaded == InMachine ? LongRun : 0;
        stepsUntilLook = doubt / DoubtPerStep;
        return loaded;
    }

    private void EndRun()
    {
        doubt += stepsSinceFind < LongRun ? DoubtPerShortRun : 0;
        stepsSinceFind = LongRun;
    }

    private void StartAfresh()
    {
        byte[] present = (row == InMachine ? Machine.Save() : KeyOf(row)).ToArray();
        Forget();
        Generation++;
        Machine.Reset();
        RowOf(Machine.Save());
        Machine.GoTo(present);
        row = RowOf(present);
    }

    /// <summary>Gives the machine the choices that were already made on the way here, and makes the rest.</summary>
    private struct Driver(Transitions<TDraws> owner, bool saysNo) : IDriver
    {
        private int asked;

        public bool Happens(Chance chance)
        {
            if (asked < owner.knownChoices)
            {
                return owner.happened.Contains(asked++);
            }

            bool happens = !saysNo && owner.Choose(chance);
            owner.newChoices.Add((chance, happens));
            return happens;
        }

        public readonly void Take(Notice notice) => owner.fresh.Add(notice);
    }
}
