using Pms.Engines.Rare;

namespace Pms.Engines;

// The same trial under the same rules, with the draws made by the rare engine.
internal sealed partial class Simulator
{
    public Simulator(Steering steering, Layout layout)
        : this(steering.Wiring, layout, seed: 0, steering) => transitions = new(steering.Wiring, dice) { Chooser = steering.Happens };

    /// <summary>
    /// Runs one trial, and enters it at the outcomes' count. It stops at a path, where nothing is estimated.
    /// </summary>
    /// <param name="steering">It has begun the trial.</param>
    /// <param name="trial">Its number, for an error.</param>
    /// <param name="beforeSteering">Is told where the trial stands, each time before its clocks are drawn anew.</param>
    public void RunSteered(Steering steering, long trial, Action<TrialProgress>? beforeSteering = null)
    {
        Begin(steering.TrialKey);
        int outages = IsDown ? 1 : 0;
        double downtime = 0;
        while (!isOver && path < 0 && !steering.IsAbandoned)
        {
            CountChange(trial);
            if (!IsAnythingDue)
            {
                TrialProgress progress = ProgressWith(outages, downtime);
                beforeSteering?.Invoke(progress);
                steering.Steer(lives, jobs, progress);
            }

            bool wasDown = IsDown;
            double downSince = countsDown > 0 ? now : Never;
            TakeNextStage();
            steering.EndSpells(EndOfInstant, EndOfInstant - wearLag);
            outages += IsDown && !wasDown ? 1 : 0;
            downtime += Math.Max(0, now - downSince);
        }

        if (!isOver)
        {
            EndTrial();
        }
    }

    private double EndOfInstant => resolution.End(now);

    // Nothing is steered in the middle of an instant, where a clock that has come due must stay so.
    private bool IsAnythingDue => EndOfInstant >= Math.Min(
        Math.Min(jobs.Clocks.Earliest, lives.Clocks.Earliest + wearLag),
        Math.Min(PhaseEnd, Math.Min(stop, shiftChange)));

    private TrialProgress ProgressWith(int outages, double downtime) => new()
    {
        Pass = pass,
        IsDown = IsDown,
        Outages = outages,
        Downtime = downtime,
        Now = EndOfInstant,
        Wear = EndOfInstant - wearLag,
        InstantLength = EndOfInstant - now,
        IsAgeing = wearPaused == 0,
        TimeLeft = Math.Min(PhaseEnd, stop) - now,
        UntilNextPass = pass + 1 < route.Length ? PhaseEnd - now : Never,
    };
}
