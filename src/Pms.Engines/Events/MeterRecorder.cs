using System.Runtime.CompilerServices;
using Pms.Engines.StateMachine;
using Pms.Engines.Statistics;

namespace Pms.Engines.Events;

/// <summary>Adds up one trial's <see cref="Meters"/>, and works out what they cost.</summary>
internal sealed class MeterRecorder(Layout layout)
{
    private readonly Reading[] readings =
        [.. Enumerable.Range(0, layout.Meters.Count).Select(layout.Meters.TimeOf).Select(time => new Reading(time))];

    // How much there has been of each kind of time.
    private readonly double[] times = new double[(int)MeterTime.None + 1];

    public void Begin()
    {
        times.AsSpan().Clear();
        foreach (ref Reading reading in readings.AsSpan())
        {
            reading = new(reading.Time);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTime(double passed, TrialClock clock)
    {
        times[(int)MeterTime.Always] += passed;
        times[(int)MeterTime.Shift] += clock.IsOffShift ? 0 : passed;
        times[(int)MeterTime.Work] += clock.IsOffHours ? 0 : passed;
    }

    public void SetLevel(int meter, double level)
    {
        ref Reading reading = ref readings[meter];
        CatchUp(ref reading);
        reading.Level = level;
    }

    public void Count(int meter) => readings[meter].Total++;

    /// <summary>The totals start again from 0, at their present levels.</summary>
    public void Forget()
    {
        foreach (ref Reading reading in readings.AsSpan())
        {
            CatchUp(ref reading);
            reading.Total = 0;
        }
    }

    /// <summary>The mission itself is over.</summary>
    public void EnterTotals(Span<double> row)
    {
        int first = layout.Meter(0);
        for (int meter = 0; meter < readings.Length; meter++)
        {
            CatchUp(ref readings[meter]);
            row[first + meter] = readings[meter].Total;
        }
    }

    /// <summary>The trial is over, with any path.</summary>
    public void EnterCosts(Span<double> row)
    {
        IReadOnlyList<Price> prices = layout.Meters.Prices;
        int first = layout.CostOf(0);
        for (int i = 0; i < prices.Count; i++)
        {
            (MeteredCost kind, int meter, double perUnit) = prices[i];
            CatchUp(ref readings[meter]);
            row[first + (int)kind] += perUnit * readings[meter].Total;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CatchUp(ref Reading reading)
    {
        double now = times[(int)reading.Time];
        reading.Total += reading.Level * (now - reading.Since);
        reading.Since = now;
    }

    private struct Reading(MeterTime time)
    {
        public readonly MeterTime Time = time;
        public double Level;
        public double Since;
        public double Total;
    }
}
