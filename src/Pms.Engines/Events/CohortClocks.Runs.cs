using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Pms.Engines.Statistics;
using Pms.Model.Distributions;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Pms.Engines.Events;

// Moves the cohorts' clocks over a run of passes at once.
internal sealed unsafe partial class CohortClocks
{
    /// <summary>A run stops short of anything that is due by this share, which is far more than an instant.</summary>
    public const double ShortOf = 1 - 1e-9;

    private readonly PassTable? table;

    // By pass, what the earlier ones add to each cohort's exposure, and then to the passes in which it has aged.
    private readonly Row<double> sumsByPass;

    /// <summary>The first pass of the run in which a cohort's clock may ring or the time run out, or its end.</summary>
    [MethodImpl(LaneMath.Hot)]
    public int FirstDueIn(int first, int end, double now, double timeLeft)
    {
        // The dues are of no more use, since a phase is entered next.
        FindNexts();
        Lanes passed = LaneMath.Of(now - since);
        since = now;
        earliest = Never;
        double* most = clocks->Dues;
        double[] starts = table!.Starts;
        Lanes share = LaneMath.Of(timeLeft / (starts[end] - starts[first]));
        for (int k = 0; k < lanes; k += LaneMath.Width)
        {
            At(clocks->Exposures, k) += At(paces->Speeds, k) * passed;
            Lanes before = At(SumsAt(first), k);
            Lanes needed = At(SumsAt(end), k) - before;
            Lanes left = Vector512.MaxNative(At(clocks->Nexts, k) * ShortOf - At(clocks->Exposures, k), Lanes.Zero);
            At(most, k) = left + before;
            share = Vector512.MinNative(left / needed, share);
        }

        double latest = starts[first] + timeLeft;
        if (IsReached(end, most, starts[end] < latest))
        {
            return end;
        }

        // Passes mostly repeat, so the search widens from where the first clock would ring if they were all alike.
        int reached = first;
        int beyond = end;
        double guess = double.MinNative(LaneMath.Least(share), 1) * (end - first);
        int pass = first + double.ConvertToIntegerNative<int>(guess);
        for (int stride = 1; beyond - reached > 1; stride *= 2)
        {
            pass = pass > reached && pass < beyond ? pass : stride == 1 ? reached + 1 : (reached + beyond) / 2;
            bool isReached = IsReached(pass, most, starts[pass] < latest);
            reached = isReached ? pass : reached;
            beyond = isReached ? beyond : pass;
            pass += isReached ? stride : -stride;
        }

        return reached;
    }

    /// <summary>The trial has gone over that run, which has brought it to that time.</summary>
    [MethodImpl(LaneMath.Hot)]
    public void GoOver(int first, int end, double now)
    {
        foreach (int k in mixed)
        {
            turns[k].Add(new(clocks->Exposures[k], queues[k].MostFactor, first, end));
        }

        double* before = SumsAt(first);
        double* after = SumsAt(end);
        for (int k = 0; k < lanes; k += LaneMath.Width)
        {
            At(clocks->Exposures, k) += At(after, k) - At(before, k);
            At(clocks->PassesAged, k) += At(after, lanes + k) - At(before, lanes + k);
        }

        since = now;
    }

    [MethodImpl(LaneMath.Inline)]
    private bool IsReached(int pass, double* most, bool isInTime)
    {
        for (int k = 0; k < lanes; k += LaneMath.Width)
        {
            isInTime &= Vector512.LessThanOrEqualAll(At(SumsAt(pass), k), At(most, k));
        }

        return isInTime;
    }

    [MethodImpl(LaneMath.Inline)]
    private double* SumsAt(int pass) => sumsByPass.Items + 2L * lanes * pass;

    private Row<double> SumsByPass()
    {
        int[] phases = table?.Phases ?? [];
        var sums = new Row<double>(2 * lanes * (phases.Length + 1));
        for (int k = 0; k < queues.Length; k++)
        {
            var exposure = new PassClock();
            for (int pass = 0; pass < phases.Length; pass++)
            {
                double speed = SpeedOf(k, phases[pass]);
                int after = 2 * lanes * (pass + 1) + k;

                // What the sum makes up for its rounding must not take it back.
                sums[after] = Math.Max(sums[after - 2 * lanes], exposure.Add(speed * table!.Lengths[pass]));
                sums[after + lanes] = sums[after - lanes] + (speed > 0 ? 1 : 0);
            }
        }

        return sums;
    }
}
