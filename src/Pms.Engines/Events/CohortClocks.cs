using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Pms.Engines.StateMachine;
using Pms.Engines.Statistics;
using Pms.Model.Distributions;
using Pms.Model.Plans;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Pms.Engines.Events;

/// <summary>
/// The exposure that each of the <see cref="Cohorts"/> has gathered in a trial, and the exposure at which each member
/// that is in step will fail. A member whose life is known to outlast the cohort's horizon is asleep: its end is
/// worked out only if the horizon is reached. Each cohort has a lane in a vector.
/// </summary>
internal sealed unsafe partial class CohortClocks
{
    /// <summary>In place of a component, where what is due is a horizon.</summary>
    public const int Horizon = -1;

    private const double Never = ClockQueue.Stopped;

    private readonly Cohorts cohorts;
    private readonly int vectors;
    private readonly int lanes;
    private readonly Queue[] queues;

    // By component, its place among its cohort's members.
    private readonly int[] places;

    // The pointers below lead into these.
    private readonly Row<double> clocks;
    private readonly Row<double> pacesByPhase;
    private readonly double* horizons;
    private readonly double* exposures;
    private readonly double* passesAged;

    // The exposure of the next failure or of the horizon, and its wear time at the present speed.
    private readonly double* nexts;
    private readonly double* dues;

    // Those of the present phase: the speeds; their inverses; 0 if a speed is positive and else Never; and 1 or 0.
    private double* paces;

    // The wear time at which the exposures were as they stand.
    private double since;
    private ulong queued;

    public CohortClocks(Cohorts cohorts, Plan plan, PassTable? table)
    {
        this.cohorts = cohorts;
        this.table = table;
        vectors = Math.Max(1, LaneMath.VectorsFor(cohorts.All.Length));
        lanes = vectors * LaneMath.Width;
        queues = Array.ConvertAll(cohorts.All, cohort => new Queue(new(cohort.Members.Length), cohort.Members.Length));
        places = new int[plan.Components.Length];
        foreach ((int place, int c) in cohorts.All.SelectMany(cohort => cohort.Members.Index()))
        {
            places[c] = place;
        }

        clocks = new(5 * lanes);
        horizons = clocks.Items;
        exposures = horizons + lanes;
        passesAged = exposures + lanes;
        nexts = passesAged + lanes;
        dues = nexts + lanes;
        pacesByPhase = new(4 * lanes * (plan.Phases.Length + 1));
        for (int k = 0; k < lanes; k++)
        {
            horizons[k] = k < cohorts.All.Length ? cohorts.All[k].Horizon : Never;
            for (int phase = -1; phase < plan.Phases.Length; phase++)
            {
                double speed = phase < 0 ? 0 : SpeedOf(k, phase);
                double* own = PacesIn(phase) + k;
                own[0] = speed;
                own[lanes] = speed > 0 ? 1 / speed : 1;
                own[2 * lanes] = speed > 0 ? 0 : Never;
                own[3 * lanes] = speed > 0 ? 1 : 0;
            }
        }

        sumsByPass = SumsByPass();
        turns = Array.ConvertAll(cohorts.All, _ => new List<Turn>());
        mixed = [.. Enumerable.Range(0, cohorts.All.Length).Where(k => cohorts.All[k].IsMixed)];
    }

    /// <summary>The wear time at which the next member fails, or a horizon is reached.</summary>
    public double Earliest { get; private set; }

    /// <summary>The cohort in which it does.</summary>
    public int First { get; private set; }

    /// <summary>The component that is due then.</summary>
    public int Due
    {
        get
        {
            ClockQueue ends = queues[First].Ends;
            return ends.Earliest <= nexts[First] ? cohorts.All[First].Members[ends.First] : Horizon;
        }
    }

    /// <summary>In how many of the passes so far the cohort has aged.</summary>
    public double PassesAged(int cohort) => passesAged[cohort];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ExposureOf(int cohort, double now) => exposures[cohort] + paces[cohort] * (now - since);

    /// <summary>All members are asleep, and nothing ages.</summary>
    [MethodImpl(LaneMath.Hot)]
    public void Begin()
    {
        for (; queued != 0; queued &= queued - 1)
        {
            int k = BitOperations.TrailingZeroCount(queued);
            queues[k].Ends.StopAll();
            queues[k].Asleep = cohorts.All[k].Members.Length;
        }

        for (int v = 0; v < vectors; v++)
        {
            ((Lanes*)exposures)[v] = Lanes.Zero;
            ((Lanes*)passesAged)[v] = Lanes.Zero;
            ((Lanes*)nexts)[v] = ((Lanes*)horizons)[v];
        }

        foreach (int k in mixed)
        {
            turns[k].Clear();
        }

        paces = PacesIn(-1);
        since = 0;
        Earliest = Never;
    }

    /// <inheritdoc cref="NoteTurns"/>
    [MethodImpl(LaneMath.Hot)]
    public int Enter(int phase, double now)
    {
        CatchUp(now);
        paces = PacesIn(phase);
        for (int v = 0; v < vectors; v++)
        {
            ((Lanes*)passesAged)[v] += ((Lanes*)paces)[3 * vectors + v];
        }

        FindEarliest();
        return mixed.Length > 0 ? NoteTurns(phase) : Cohorts.None;
    }

    /// <summary>The member fails at that exposure. If that is never, it is out of step.</summary>
    public void Set(int c, double exposure, bool wasAsleep)
    {
        int k = cohorts.Of[c];
        ref Queue queue = ref queues[k];
        queue.Asleep -= wasAsleep ? 1 : 0;
        queued |= 1UL << k;
        if (exposure < Never)
        {
            queue.Ends[places[c]] = exposure;
        }
        else
        {
            queue.Ends.Stop(places[c]);
        }

        FindNext(k, ref queue);
    }

    /// <summary>One more member falls asleep, unless the horizon has been reached at that exposure.</summary>
    public bool TrySleep(int cohort, double exposure)
    {
        if (exposure >= horizons[cohort])
        {
            return false;
        }

        queues[cohort].Asleep++;
        FindNext(cohort, ref queues[cohort]);
        return true;
    }

    [MethodImpl(LaneMath.Inline)]
    private void FindNext(int k, ref Queue queue)
    {
        double next = double.MinNative(queue.Ends.Earliest, queue.Asleep > 0 ? horizons[k] : Never);
        if (next == nexts[k])
        {
            return;
        }

        nexts[k] = next;
        double due = since + double.MaxNative(next - exposures[k], 0) * paces[lanes + k] + paces[2 * lanes + k];
        dues[k] = due;
        if (due < Earliest)
        {
            Earliest = due;
            First = k;
        }
        else if (k == First && Earliest < Never)
        {
            FindEarliestOfDues();
        }
    }

    [MethodImpl(LaneMath.Inline)]
    private static double Least(Lanes lanes)
    {
        Vector256<double> half = Vector256.MinNative(lanes.GetLower(), lanes.GetUpper());
        Vector128<double> quarter = Vector128.MinNative(half.GetLower(), half.GetUpper());
        return double.MinNative(quarter[0], quarter[1]);
    }

    private double SpeedOf(int cohort, int phase) =>
        cohort < cohorts.All.Length ? cohorts.All[cohort].Speeds[phase] : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* PacesIn(int phase) => pacesByPhase.Items + 4 * lanes * (phase + 1);

    [MethodImpl(LaneMath.Inline)]
    private void CatchUp(double now)
    {
        Lanes passed = LaneMath.Of(now - since);
        since = now;
        for (int v = 0; v < vectors; v++)
        {
            ((Lanes*)exposures)[v] += ((Lanes*)paces)[v] * passed;
        }
    }

    [MethodImpl(LaneMath.Inline)]
    private void FindEarliest()
    {
        var own = (Lanes*)paces;
        Lanes least = LaneMath.Of(Never);
        for (int v = 0; v < vectors; v++)
        {
            Lanes left = Vector512.MaxNative(((Lanes*)nexts)[v] - ((Lanes*)exposures)[v], Lanes.Zero);
            Lanes due = LaneMath.Of(since) + left * own[vectors + v] + own[2 * vectors + v];
            ((Lanes*)dues)[v] = due;
            least = Vector512.MinNative(least, due);
        }

        Earliest = Least(least);
        ulong firsts = 0;
        for (int v = 0; v < vectors; v++)
        {
            ulong equal = Vector512.Equals(((Lanes*)dues)[v], LaneMath.Of(Earliest)).ExtractMostSignificantBits();
            firsts |= equal << (v * LaneMath.Width);
        }

        First = BitOperations.TrailingZeroCount(firsts);
    }

    // One of them has just been written alone, and a vector could not be read without waiting for that.
    private void FindEarliestOfDues()
    {
        double earliest = Never;
        int first = 0;
        for (int k = 0; k < queues.Length; k++)
        {
            first ^= (first ^ k) & -(dues[k] < earliest ? 1 : 0);
            earliest = double.MinNative(dues[k], earliest);
        }

        Earliest = earliest;
        First = first;
    }

    /// <param name="Ends">The exposures at which the members fail that are in step and awake.</param>
    /// <param name="Asleep">How many are asleep.</param>
    private record struct Queue(ClockQueue Ends, int Asleep);
}
