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

    // Each kind of number has so many lanes, whether or not they are in use, so that all lie at fixed distances.
    private const int Most = Cohorts.MostCohorts;

    private readonly Cohorts cohorts;
    private readonly int lanes;
    private readonly Queue[] queues;

    // The pointers below lead into these.
    private readonly Row<Clocks> clockRow = new(1);
    private readonly Row<Paces> pacesByPhase;
    private readonly Clocks* clocks;
    private Paces* paces;

    // The wear time at which the exposures were as they stand.
    private double since;
    private double earliest;

    // Sets of cohorts: those that are not as the trial began, and those whose next failure must be found again.
    private uint queued;
    private uint changed;

    public CohortClocks(Cohorts cohorts, Plan plan, PassTable? table)
    {
        this.cohorts = cohorts;
        this.table = table;
        lanes = Math.Max(1, LaneMath.VectorsFor(cohorts.All.Length)) * LaneMath.Width;
        queues = Array.ConvertAll(cohorts.All, cohort => new Queue(cohort));
        clocks = clockRow.Items;
        pacesByPhase = new(plan.Phases.Length + 1);
        for (int k = 0; k < lanes; k++)
        {
            clocks->Horizons[k] = k < cohorts.All.Length ? cohorts.All[k].Horizon : Never;
            for (int phase = -1; phase < plan.Phases.Length; phase++)
            {
                double speed = phase < 0 ? 0 : SpeedOf(k, phase);
                Paces* own = PacesIn(phase);
                own->Speeds[k] = speed;
                own->Inverses[k] = speed > 0 ? 1 / speed : 1;
                own->Pauses[k] = speed > 0 ? 0 : Never;
                own->Ages[k] = speed > 0 ? 1 : 0;
            }
        }

        sumsByPass = SumsByPass();
        turns = Array.ConvertAll(cohorts.All, _ => new List<Turn>());
        mixed = [.. Enumerable.Range(0, cohorts.All.Length).Where(k => cohorts.All[k].IsMixed)];
    }

    /// <summary>The wear time at which the next member fails, or a horizon is reached.</summary>
    public double Earliest
    {
        [MethodImpl(LaneMath.Inline)]
        get => changed != 0 ? FindAgain() : earliest;
    }

    /// <summary>Once that has been asked for, the cohort in which it does.</summary>
    public int First
    {
        [MethodImpl(LaneMath.Inline)]
        get
        {
            ulong firsts = 0;
            for (int k = 0; k < lanes; k += LaneMath.Width)
            {
                Lanes isFirst = Vector512.Equals(At(clocks->Dues, k), LaneMath.Of(earliest));
                firsts |= isFirst.ExtractMostSignificantBits() << k;
            }

            return BitOperations.TrailingZeroCount(firsts);
        }
    }

    /// <summary>The component that is due then.</summary>
    [MethodImpl(LaneMath.Inline)]
    public int DueIn(int cohort)
    {
        ref Queue queue = ref queues[cohort];
        return queue.Ends.MayBeDueBy(clocks->Nexts[cohort]) ? queue.Members[queue.Ends.First] : Horizon;
    }

    /// <summary>In how many of the passes so far the cohort has aged.</summary>
    [MethodImpl(LaneMath.Inline)]
    public double PassesAged(int cohort) => clocks->PassesAged[cohort];

    [MethodImpl(LaneMath.Inline)]
    public double ExposureOf(int cohort, double now) =>
        clocks->Exposures[cohort] + paces->Speeds[cohort] * (now - since);

    /// <summary>All members are asleep, and nothing ages.</summary>
    [MethodImpl(LaneMath.Hot)]
    public void Begin()
    {
        for (queued |= changed; queued != 0; queued &= queued - 1)
        {
            ref Queue queue = ref queues[BitOperations.TrailingZeroCount(queued)];
            queue.Ends.StopAll();
            queue.Asleep = queue.Members.Length;
        }

        for (int k = 0; k < lanes; k += LaneMath.Width)
        {
            At(clocks->Exposures, k) = Lanes.Zero;
            At(clocks->PassesAged, k) = Lanes.Zero;
            At(clocks->Nexts, k) = At(clocks->Horizons, k);
        }

        foreach (int k in mixed)
        {
            turns[k].Clear();
        }

        paces = PacesIn(-1);
        since = 0;
        earliest = Never;
        changed = 0;
    }

    /// <inheritdoc cref="NoteTurns"/>
    [MethodImpl(LaneMath.Hot)]
    public int Enter(int phase, double now)
    {
        Clocks* all = clocks;
        Paces* before = paces;
        Paces* after = PacesIn(phase);
        Lanes passed = LaneMath.Of(now - since);
        nint k = 0;
        do
        {
            At(all->Exposures, k) += At(before->Speeds, k) * passed;
            At(all->PassesAged, k) += At(after->Ages, k);
        }
        while ((k += LaneMath.Width) < lanes);

        since = now;
        paces = after;
        if (changed == 0)
        {
            FindEarliest();
        }

        return mixed.Length > 0 ? NoteTurns(phase) : Cohorts.None;
    }

    /// <summary>The member fails at that exposure.</summary>
    [MethodImpl(LaneMath.Inline)]
    public void Set(in Seat seat, double exposure, bool wasAsleep) => Change(seat, wasAsleep)[seat.Place] = exposure;

    /// <summary>The member is out of step.</summary>
    [MethodImpl(LaneMath.Inline)]
    public void Remove(in Seat seat, bool wasAsleep) => Change(seat, wasAsleep).Stop(seat.Place);

    /// <summary>One more member falls asleep, unless the horizon has been reached at that exposure.</summary>
    [MethodImpl(LaneMath.Inline)]
    public bool TrySleep(int cohort, double exposure)
    {
        if (exposure >= clocks->Horizons[cohort])
        {
            return false;
        }

        queues[cohort].Asleep++;
        changed |= 1u << cohort;
        return true;
    }

    [MethodImpl(LaneMath.Inline)]
    private static ref Lanes At(double* numbers, nint first) => ref *(Lanes*)(numbers + first);

    [MethodImpl(LaneMath.Inline)]
    private ClockQueue Change(in Seat seat, bool wasAsleep)
    {
        ref Queue queue = ref queues[seat.Cohort];
        queue.Asleep -= wasAsleep ? 1 : 0;
        changed |= 1u << seat.Cohort;
        return queue.Ends;
    }

    [MethodImpl(LaneMath.Hot)]
    private double FindAgain()
    {
        FindNexts();
        FindEarliest();
        return earliest;
    }

    // A whole vector is written, since one of which a lane has just been written alone could not be read at once.
    [MethodImpl(LaneMath.Inline)]
    private void FindNexts()
    {
        Clocks* all = clocks;
        for (uint left = changed; left != 0; left &= left - 1)
        {
            int k = BitOperations.TrailingZeroCount(left);
            ref Queue queue = ref queues[k];
            double next = double.MinNative(queue.Ends.Earliest, queue.Asleep > 0 ? all->Horizons[k] : Never);
            ref Lanes nexts = ref At(all->Nexts, k & ~7);
            nexts = LaneMath.Choose(LaneMath.MaskOfLane(k & 7), LaneMath.Of(next), nexts);
        }

        queued |= changed;
        changed = 0;
    }

    [MethodImpl(LaneMath.Inline)]
    private void FindEarliest()
    {
        Clocks* all = clocks;
        Paces* own = paces;
        Lanes least = LaneMath.Of(Never);
        nint k = 0;
        do
        {
            Lanes left = Vector512.MaxNative(At(all->Nexts, k) - At(all->Exposures, k), Lanes.Zero);
            Lanes due = LaneMath.Of(since) + left * At(own->Inverses, k) + At(own->Pauses, k);
            At(all->Dues, k) = due;
            least = Vector512.MinNative(least, due);
        }
        while ((k += LaneMath.Width) < lanes);

        earliest = LaneMath.Least(least);
    }

    private double SpeedOf(int cohort, int phase) =>
        cohort < cohorts.All.Length ? cohorts.All[cohort].Speeds[phase] : 0;

    [MethodImpl(LaneMath.Inline)]
    private Paces* PacesIn(int phase) => pacesByPhase.Items + phase + 1;

    private struct Clocks
    {
        public fixed double Horizons[Most];
        public fixed double Exposures[Most];
        public fixed double PassesAged[Most];

        /// <summary>The exposure of the next failure or of the horizon, and its time at the present speed.</summary>
        public fixed double Nexts[Most];
        public fixed double Dues[Most];
    }

    /// <summary>Those of one phase.</summary>
    private struct Paces
    {
        public fixed double Speeds[Most];
        public fixed double Inverses[Most];

        /// <summary>0 where the speed is positive, and otherwise never.</summary>
        public fixed double Pauses[Most];

        /// <summary>1 where the speed is positive, and otherwise 0.</summary>
        public fixed double Ages[Most];
    }

    private struct Queue(Cohort cohort)
    {
        /// <summary>The exposures at which the members fail that are in step and awake.</summary>
        public readonly ClockQueue Ends = new(cohort.Members.Length);
        public readonly int[] Members = cohort.Members;
        public readonly double MostFactor = cohort.MostFactor;
        public int Asleep = cohort.Members.Length;
    }
}
