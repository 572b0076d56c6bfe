using System.Numerics;
using Pms.Engines.StateMachine;
using Pms.Engines.Statistics;

namespace Pms.Engines.Events;

/// <summary>
/// Records the watches that turn with the phases in a run of quiet passes, for each change of phase at once and not
/// pass by pass. A set of watches is one word.
/// </summary>
internal sealed class WatchRuns(PassTable table, Recorder recorder)
{
    public const int MostWatches = 64;

    // By watch and then by change, that watch's curve at each pass into which that change leads.
    private readonly RangeCounts?[] curves = new RangeCounts?[MostWatches * table.Changes.Length];

    /// <summary>The run must have begun when the table says.</summary>
    /// <param name="first">Its first pass.</param>
    /// <param name="end">The pass after its last.</param>
    /// <param name="began">When it began.</param>
    /// <param name="watches">Those that turn in any phase.</param>
    /// <param name="turned">By phase, those that are not as they were before the run.</param>
    public void Record(int first, int end, double began, ulong watches, ulong[] turned)
    {
        for (; watches != 0; watches &= watches - 1)
        {
            int watch = BitOperations.TrailingZeroCount(watches);
            int gauge = (int)Gauge.FirstWatch + watch;
            int before = (int)recorder.LevelOf(gauge);
            int LevelIn(int phase) => before ^ (int)(turned[phase] >> watch & 1);

            double integral = 0;
            bool turns = false;
            for (ulong changes = table.ChangesAhead(first); changes != 0; changes &= changes - 1)
            {
                int change = BitOperations.TrailingZeroCount(changes);
                int from = table.CountBefore(change, first);
                int to = table.CountBefore(change, end);
                if (to == from)
                {
                    continue;
                }

                (int left, int entered) = table.Changes[change];
                integral += LevelIn(entered) * (to - from) * table.Lengths[table.PassesAfter(change)[0]];
                if (LevelIn(entered) != LevelIn(left))
                {
                    CurveOf(watch, change).Add(from, to, LevelIn(entered) - LevelIn(left));
                    turns = true;
                }
            }

            // One that has only turned in other runs must be rounded as if this thread had not learnt of it.
            if (turns)
            {
                double ended = began + table.LengthOf(first, end);
                recorder.GoOver(gauge, began, integral, LevelIn(table.Phases[end - 1]), ended);
            }
        }
    }

    private RangeCounts CurveOf(int watch, int change) =>
        curves[watch * table.Changes.Length + change] ??= NewCurve(watch, change);

    private RangeCounts NewCurve(int watch, int change)
    {
        Layout layout = recorder.Tally.Layout;
        int PlaceOf(int pass) => layout.WatchCurve(watch) + layout.Grid.Place(table.Starts[pass]);
        return recorder.Tally.NewRangeCounts(Array.ConvertAll(table.PassesAfter(change), PlaceOf));
    }
}
