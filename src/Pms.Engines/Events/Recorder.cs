using System.Runtime.CompilerServices;
using Pms.Engines.StateMachine;
using Pms.Engines.Statistics;

namespace Pms.Engines.Events;

/// <summary>Records what happens in one trial, and enters it in the block's outcomes and the thread's tally.</summary>
internal sealed partial class Recorder
{
    /// <summary>In place of a component, for an outage that none set off.</summary>
    public const int Nobody = -1;

    private readonly Layout layout;
    private readonly TimeGrid.Finder grid;
    private readonly long[] counts;
    private readonly bool hasDownTime;

    // This trial's value of each column.
    private readonly double[] row;
    private readonly Reading[] gauges;
    private readonly Shares[] shares;
    private readonly int[] counted;
    private int[]? countsInUse;
    private int countedCount;
    private double opened;
    private double downTime;
    private double offTime;
    private double downByHalfway;
    private double downInMission;

    // Once the mission itself is over, only costs, failures and the paths are still counted.
    private bool isClosed;
    private bool isDown;

    public Recorder(Layout layout)
    {
        this.layout = layout;
        grid = layout.Grid.Places;
        risk = layout.Plan.Risk;
        lastCauses = layout.Plan.TellsOutcomes ? new() : null;
        pathProgress = new PathProgress[layout.Plan.Paths.Length];
        hasDownTime = !layout.Plan.Strategy.Outage.StopsMission;
        Tally = new(layout);
        Outcomes = new(layout);
        counts = Tally.Counts;
        Blame = new(layout, Tally.Blame);
        Meters = layout.Meters.Count > 0 ? new(layout) : null;
        row = new double[layout.ColumnCount];
        gauges = new Reading[(int)Gauge.FirstWatch + layout.Plan.Watches.Length];
        shares = new Shares[layout.Plan.Components.Length];
        counted = new int[shares.Length + 1];
    }

    public Tally Tally { get; }

    public Outcomes Outcomes { get; }

    /// <summary>It holds the last trial's blame until the next begins.</summary>
    public BlameRecorder Blame { get; }

    /// <summary>Null if the plan has none.</summary>
    public MeterRecorder? Meters { get; }

    private ref double this[Column column] => ref row[(int)column];

    public void Begin()
    {
        row.AsSpan().Clear();
        gauges.AsSpan().Clear();
        opened = 0;
        downTime = 0;
        offTime = 0;
        downByHalfway = double.NaN;
        isClosed = false;
        isDown = false;
        BeginCourse();
        Blame.Begin();
        Meters?.Begin();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTime(double down, double off)
    {
        downTime += down;
        offTime += off;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Charge(Column kind, double cost) => this[kind] += cost;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CountFailure(int c) => SharesOf(layout.RowOf(c)).Failures++;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CountInvolvement(int c) => SharesOf(c).Involved += isClosed ? 0 : 1;

    /// <summary>Takes a notice of a cause of the outage that is about to begin.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddCause(in Notice blamed)
    {
        lastCauses?.AddOfOutage(blamed.Subject, blamed.Value);
        if (!isClosed)
        {
            Blame.AddCause(blamed.Subject, blamed.Value, isPlanned: blamed.Cause == Cause.Replacement);
        }
    }

    public void Fetch(int c) => Cache.Fetch(ref shares[c]);

    public void CountPart(int stock) => row[layout.PartsUsed(stock)] += isClosed ? 0 : 1;

    public void RunOut(int stock) => row[layout.RanOut(stock)] = isClosed ? row[layout.RanOut(stock)] : 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetLevel(int gauge, double level, double now)
    {
        if (isClosed)
        {
            return;
        }

        ref Reading reading = ref gauges[gauge];
        if (gauge >= (int)Gauge.FirstWatch)
        {
            int curve = layout.WatchCurve(gauge - (int)Gauge.FirstWatch);
            counts[curve + grid.Of(now)] += double.ConvertToIntegerNative<long>(level - reading.Level);
        }

        row[Layout.Integral(gauge)] += reading.Level * (now - reading.Since);
        reading.Level = level;
        reading.Since = now;
    }

    public double LevelOf(int gauge) => gauges[gauge].Level;

    /// <summary>The gauge has had that integral between two times. The caller counts its curve.</summary>
    public void GoOver(int gauge, double began, double integral, double level, double now)
    {
        ref Reading reading = ref gauges[gauge];
        row[Layout.Integral(gauge)] += reading.Level * (began - reading.Since) + integral;
        reading.Level = level;
        reading.Since = now;
    }

    /// <param name="culprits">Those that fail or are taken out in the stage that begins it. They share it.</param>
    /// <param name="now">The time.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void BeginOutage(ReadOnlySpan<int> culprits, double now)
    {
        lastCauses?.BeginOutage();
        if (isClosed)
        {
            return;
        }

        isDown = true;
        counts[layout.DownCurve + grid.Of(now)]++;
        this[Column.Outages]++;
        if (culprits.IsEmpty)
        {
            this[Column.Unattributed]++;
        }

        foreach (int c in culprits)
        {
            SharesOf(layout.RowOf(c)).SetOff += 1.0 / culprits.Length;
        }

        Blame.BeginOutage(downTime);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndOutage(double now)
    {
        if (!isClosed)
        {
            isDown = false;
            counts[layout.DownCurve + grid.Of(now)]--;
            Blame.EndOutage(downTime);
        }
    }

    /// <summary>A steady state compares the halves of its window.</summary>
    public void PassHalfway() => downByHalfway = downTime;

    /// <summary>A steady state counts only what happens in its window.</summary>
    public void OpenWindow(double now)
    {
        double failed = this[Column.Failed];
        CatchUpGauges(now);
        row.AsSpan().Clear();
        shares.AsSpan().Clear();
        Blame.Forget();
        Meters?.Forget();
        this[Column.Failed] = failed;
        opened = now;
        downTime = 0;
        offTime = 0;
        countedCount = 0;
    }

    /// <summary>The mission is over, at that pass.</summary>
    /// <remarks>A trial in which nothing more can happen goes on for ever, if its phase does.</remarks>
    public void Close(double now, int pass, bool goesOnForever = false)
    {
        if (isClosed)
        {
            return;
        }

        if (layout.HasGauges)
        {
            CatchUpGauges(now);
        }

        isClosed = true;
        downInMission = downTime;
        Meters?.EnterTotals(row);
        counts[layout.PassesDone + passesDone]++;
        if (hasDownTime)
        {
            CloseBlame(now, pass, goesOnForever);
        }

        this[Column.Elapsed] = now - opened;
        this[Column.Worked] = now - opened - offTime;
        this[Column.Drift] = 2 * downByHalfway - downTime;
    }

    public void End()
    {
        if (layout.DownAfterMission is { } column)
        {
            row[column] = downTime - downInMission;
        }

        this[Column.Down] = downInMission;
        Meters?.EnterCosts(row);
        Outcomes.Enter(row);
        long outages = double.ConvertToIntegerNative<long>(this[Column.Outages]);
        foreach (int c in counted.AsSpan(0, countedCount))
        {
            ref Shares own = ref shares[c];
            long setOff = double.ConvertToIntegerNative<long>(own.SetOff);
            if (setOff < own.SetOff)
            {
                Tally.Blame.Add(BlameTally.SlotOf(c, BlameKind.SetOff), own.SetOff, outages);
                setOff = 0;
            }

            Tally.AddShares(c, own.Failures, setOff, own.Involved, outages);
            own = default;
        }

        countedCount = 0;
        Blame.End(layout.Window is null ? 1 : this[Column.Worked]);
    }

    /// <summary>
    /// Enters so many trials like the only one that another has recorded, which had no outage. They share the row after
    /// those entered.
    /// </summary>
    public void Repeat(Recorder sample, int times)
    {
        sample.countsInUse ??= [.. Enumerable.Range(0, counts.Length).Where(i => sample.counts[i] != 0)];
        foreach (int i in sample.countsInUse)
        {
            counts[i] += times * sample.counts[i];
        }

        for (int place = 0; place < Tally.Blame.OverCurve.Length; place++)
        {
            Tally.Blame.OverCurve[place] += times * sample.Tally.Blame.OverCurve[place];
        }

        Blame.Repeat(sample.Blame, times);
        Outcomes.Enter(sample.row);
    }

    private void CloseBlame(double now, int pass, bool goesOnForever)
    {
        Blame.CatchUp(downTime);
        Blame.EndPass(pass, downTime);
        if (!goesOnForever)
        {
            int place = grid.Of(now);
            Tally.Blame.OverCurve[place]++;
            Tally.Blame.OverAndDownCurve[place] += isDown ? 1 : 0;
        }
    }

    private void CatchUpGauges(double now)
    {
        for (int gauge = 0; gauge < gauges.Length; gauge++)
        {
            SetLevel(gauge, gauges[gauge].Level, now);
        }

        for (int watch = 0; watch < gauges.Length - (int)Gauge.FirstWatch; watch++)
        {
            row[layout.WatchAtEnd(watch)] = gauges[(int)Gauge.FirstWatch + watch].Level;
        }
    }

    // Notes, without a branch, which components have anything to enter at the end.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Shares SharesOf(int c)
    {
        ref Shares own = ref shares[c];
        int count = countedCount;
        counted[count] = c;
        countedCount = count + 1 - own.IsCounted;
        own.IsCounted = 1;
        return ref own;
    }

    private struct Reading
    {
        public double Level;
        public double Since;
    }

    private struct Shares
    {
        public int IsCounted;
        public int Failures;
        public int Involved;
        public double SetOff;
    }
}
