using Pms.Engines.StateMachine;

namespace Pms.Engines.Events;

// Goes over the passes and the nights in which no clock rings. Each stops well short of anything that is due, and
// leaves the order within an instant to the loop. What is gone over still counts towards a trial's limit.
internal partial class Simulator<TDraws>
{
    private const double ShortOf = CohortClocks.ShortOf;

    // A trial that has left passes early may be far ahead of the table, whose sums are then too coarse for its times.
    private const double MostAhead = 1000;

    private readonly QuietPasses<TDraws>? quietPasses;
    private readonly bool goesOverNights;

    /// <summary>A pass has ended, and that one follows. Returns the one to enter.</summary>
    private int GoOverQuietPasses(QuietPasses<TDraws> quiet, int first)
    {
        PassTable table = quiet.Table;
        if (IsOnPath || transitions.Status != Status.None || !table.BeginsRun(first) || quiet.IsLoud(first))
        {
            return first;
        }

        if (table.Starts[first] > MostAhead * clock.Now)
        {
            return first;
        }

        double due = double.MinNative(jobs.Clocks.Earliest, lives.Clocks.Earliest + clock.WearLag);
        if (calendar is not null)
        {
            due = Math.Min(due, Math.Min(calendar.NextTask(clock), calendar.NextChangeOfHours));
        }

        int end = (int)Math.Min(table.EndOfRun(first), first + changesLeft);
        end = lives.FirstDueIn(first, end, clock, double.MinNative(due, Stop) * ShortOf - clock.Now);
        end = end - first >= PassTable.ShortestRun ? quiet.GoOver(first, end) : first;
        if (end == first)
        {
            return first;
        }

        quiet.ReportLevels(first, end, clock.Now, recorder);
        clock.SetDuration(table.LengthOf(first, end));
        MoveTo(double.MaxNative(clock.Now, clock.EndOfDuration), nights: 0, Never);
        lives.GoOver(first, end, clock.Wear);
        recorder.CompletePassesBefore(end);
        changesLeft -= end - first;
        return end;
    }
}
