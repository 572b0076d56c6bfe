using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Pms.Engines.Draws;
using Pms.Engines.StateMachine;
using Pms.Model.Distributions;
using Pms.Model.Plans;

namespace Pms.Engines.Events;

// The lives of the components that are in step with their cohorts. Their ages are brought up to date, and they get a
// clock of their own, only when they fall out of step. Each takes the draws that it would have taken without a cohort.
//
// The clock of a member of a mixed cohort rings when it would fail under the greatest factor. Its life is then
// reckoned, and is watched to the end of the pass.
internal sealed partial class Lives
{
    private readonly Cohorts? cohorts;
    private readonly CohortClocks? cohortClocks;
    private readonly List<int> watched = [];

    // For the members of all cohorts, in whole vectors: where the first draw of each lies, and below what it sleeps.
    private int[] members = [];
    private ulong[] firstDraws = [];
    private double[] thresholds = [];

    /// <summary>Whether the earliest is in a cohort. Its life is continuous, so nothing else is due with it.</summary>
    /// <remarks>It holds once <see cref="Earliest"/> has been asked for.</remarks>
    public bool IsCohortFirst
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => cohortClocks is not null && !Clocks.MayBeDueBy(cohortClocks.Earliest);
    }

    /// <summary>The member whose life has come to its end, or -1 if some have only needed a closer look.</summary>
    [MethodImpl(LaneMath.Hot)]
    public int RingCohort()
    {
        int k = cohortClocks!.First;
        int due = cohortClocks.DueIn(k);
        if (due == CohortClocks.Horizon)
        {
            WakeAll(cohorts!.All[k]);
            return -1;
        }

        ref Life life = ref lives[due];
        if (!life.Seat.IsMixed || life.Timing == Timing.Watched)
        {
            return due;
        }

        Reckon(due, ref life);
        SetEnd(ref life, life.End, Timing.Watched);
        watched.Add(due);
        return -1;
    }

    /// <summary>
    /// Ends the watches. It comes before all else that leads to the next pass, so that a life is rounded alike whether
    /// or not a run of passes is tried.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndPass(TrialClock clock)
    {
        while (watched.Count > 0)
        {
            EndLastWatch(clock.Wear);
        }
    }

    /// <summary>It comes after the notices of the step in which the phase is entered.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EnterPhase(int phase, TrialClock clock)
    {
        if (cohortClocks is not null && cohortClocks.Enter(phase, clock.Wear) is >= 0 and var crowded)
        {
            ReckonAll(crowded);
        }
    }

    /// <inheritdoc cref="CohortClocks.FirstDueIn"/>
    public int FirstDueIn(int first, int end, TrialClock clock, double timeLeft)
    {
        EndPass(clock);
        return cohortClocks!.FirstDueIn(first, end, clock.Wear, timeLeft);
    }

    /// <inheritdoc cref="CohortClocks.GoOver"/>
    public void GoOver(int first, int end, double now) => cohortClocks!.GoOver(first, end, now);

    /// <param name="c">The component.</param>
    /// <param name="isAgeing">Whether its cohort is, once the present step is over.</param>
    /// <param name="now">The time.</param>
    public void FallInStep(int c, bool isAgeing, double now)
    {
        ref Life life = ref Stop(c, now);
        bool isUndrawn = life.Factor <= 0;
        CohortClocks clocks = cohortClocks!;
        int k = life.Seat.Cohort;
        life.Ageing = Ageing.Operating;
        life.Since = clocks.ExposureOf(k, now);
        life.Turns = life.Seat.IsMixed ? clocks.TurnCount(k) : 0;
        life.UndrawnUntil = isUndrawn && !isAgeing ? clocks.PassesAged(k) : -1;
        bool isNew = life.SleepsBelow > 0 && isUndrawn && life.Age <= 0;
        if (isNew && life.Draws.Peek(trialKey) < life.SleepsBelow && clocks.TrySleep(k, life.Since))
        {
            life.Timing = Timing.Asleep;
            return;
        }

        Queue(c, ref life);
    }

    private void PrepareCohorts(Cohorts all)
    {
        members = [.. all.All.SelectMany(cohort => cohort.Members)];
        firstDraws = new ulong[LaneMath.VectorsFor(members.Length) * LaneMath.Width];
        thresholds = [.. firstDraws.Select(_ => 1.0)];
        foreach ((int k, Cohort cohort) in all.All.Index())
        {
            foreach ((int place, int c) in cohort.Members.Index())
            {
                fresh[c].Seat = new() { Cohort = checked((byte)k), Place = place, IsMixed = cohort.IsMixed };
            }
        }

        foreach ((int place, int c) in members.Index())
        {
            Component component = components[c];
            Cohort cohort = all.All[all.Of[c]];
            thresholds[place] = cohort.ChanceToOutlive(component, component.InitialAge, cohort.Horizon);
            double ofNew = cohort.ChanceToOutlive(component, 0, cohort.Horizon);
            fresh[c].SleepsBelow = ofNew > 0.5 ? ofNew : 0;
            firstDraws[place] = fresh[c].Draws.Position;
            fresh[c].Timing = Timing.Asleep;
        }
    }

    // A threshold that is no number wakes its component.
    [MethodImpl(LaneMath.Hot)]
    private void BeginCohorts(CohortClocks clocks)
    {
        clocks.Begin();
        watched.Clear();
        ReadOnlySpan<Vector512<ulong>> positions = MemoryMarshal.Cast<ulong, Vector512<ulong>>(firstDraws);
        ReadOnlySpan<Vector512<double>> limits = thresholds.AsSpan().AsLanes();
        for (int first = 0; first < positions.Length; first += LaneMath.Width)
        {
            Vector512<ulong> key = Vector512.Create(trialKey);
            ulong awake = 0;
            for (int v = first; v < Math.Min(positions.Length, first + LaneMath.Width); v++)
            {
                Vector512<double> sleeps = Vector512.LessThan(DrawStream.At(positions[v] + key), limits[v]);
                awake |= (~sleeps).ExtractMostSignificantBits() << ((v - first) * LaneMath.Width);
            }

            for (; awake != 0; awake &= awake - 1)
            {
                Wake(members[first * LaneMath.Width + BitOperations.TrailingZeroCount(awake)]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Touch(int c, ref Life life)
    {
        if (!life.IsTouched)
        {
            life.IsTouched = true;
            touched.Add(c);
        }
    }

    private void WakeAll(Cohort cohort)
    {
        foreach (int c in cohort.Members)
        {
            if (lives[c].Timing == Timing.Asleep)
            {
                Wake(c);
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Wake(int c)
    {
        ref Life life = ref lives[c];
        Touch(c, ref life);
        Queue(c, ref life);
    }

    /// <summary>One that has slept is drawn as of when it fell asleep, which may have been in dormancy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Queue(int c, ref Life life)
    {
        Scale(c, ref life, cohortClocks!.FactorAfter(life.Seat.Cohort, life.Turns));
        SetEnd(ref life, life.Seat.IsMixed ? EarliestEnd(c, in life) : life.End, Timing.Queued);
    }

    /// <summary>The age at which it would fail under its cohort's greatest factor.</summary>
    private double EarliestEnd(int c, in Life life)
    {
        double most = cohorts!.All[life.Seat.Cohort].MostFactor;
        return life.Factor == most ? life.End : laws[c].AgeAt(life.Hazard + life.Left / most);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetEnd(ref Life life, double age, Timing timing)
    {
        double exposure = life.Since + double.MaxNative(0, age - life.Age);
        cohortClocks!.Set(life.Seat, exposure, wasAsleep: life.Timing == Timing.Asleep);
        life.Timing = timing;
    }

    /// <summary>Takes a life that has been drawn through its cohort's turns.</summary>
    private void Reckon(int c, ref Life life)
    {
        int k = life.Seat.Cohort;
        foreach ((double exposure, double factor) in cohortClocks!.TurnsFrom(k, life.Turns))
        {
            if (factor != life.Factor)
            {
                life.AgeTo(exposure);
                UseUp(ref life, laws[c]);
                life.Factor = factor;
            }
        }

        life.Turns = cohortClocks.TurnCount(k);
        life.End = EndOf(in life, laws[c]);
    }

    /// <summary>Takes all that are in step through the cohort's turns, so that those need not be kept.</summary>
    private void ReckonAll(int k)
    {
        Cohort cohort = cohorts!.All[k];
        WakeAll(cohort);
        foreach (int c in cohort.Members)
        {
            if (lives[c].Timing == Timing.Queued)
            {
                Reckon(c, ref lives[c]);
                lives[c].Turns = 1;
            }
        }

        cohortClocks!.ForgetTurns(k);
    }

    private void EndLastWatch(double now)
    {
        int c = watched[^1];
        watched.RemoveAt(watched.Count - 1);
        ref Life life = ref lives[c];
        if (life.Timing == Timing.Watched)
        {
            life.AgeTo(cohortClocks!.ExposureOf(life.Seat.Cohort, now));
            UseUp(ref life, laws[c]);
            SetEnd(ref life, EarliestEnd(c, in life), Timing.Queued);
        }
    }

    /// <param name="c">The component.</param>
    /// <param name="life">Its life.</param>
    /// <param name="now">The time.</param>
    /// <param name="goesOn">Whether that life may be used further, so that what is left of it must be known.</param>
    private void FallOutOfStep(int c, ref Life life, double now, bool goesOn)
    {
        Timing was = life.Timing;
        Touch(c, ref life);
        if (was != Timing.Untouched)
        {
            CohortClocks clocks = cohortClocks!;
            bool hasAged = clocks.PassesAged(life.Seat.Cohort) > life.UndrawnUntil;
            if (was == Timing.Asleep || !hasAged || life.Seat.IsMixed)
            {
                SettleDraw(c, ref life, was == Timing.Asleep, hasAged, goesOn);
            }

            clocks.Remove(life.Seat, was == Timing.Asleep);
            life.AgeTo(clocks.ExposureOf(life.Seat.Cohort, now));
        }

        life.Since = now;
    }

    /// <summary>Leaves its draws as they would be if it had had a clock of its own.</summary>
    private void SettleDraw(int c, ref Life life, bool wasAsleep, bool hasAged, bool goesOn)
    {
        if (hasAged && wasAsleep && goesOn)
        {
            Scale(c, ref life, cohortClocks!.FactorAfter(life.Seat.Cohort, life.Turns));
        }
        else if (hasAged && wasAsleep)
        {
            life.Draws.Skip(1);
        }
        else if (!hasAged && !wasAsleep)
        {
            // A life is drawn when it first ages, so this one's draw was too early.
            life.Draws.Skip(-1);
            life.Factor = 0;
        }

        if (goesOn && hasAged && life.Seat.IsMixed)
        {
            Reckon(c, ref life);
        }
    }
}
