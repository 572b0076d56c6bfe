using Pms.Engines.Rare;

namespace Pms.Engines;

// The same trial under the same rules, with the draws made by the rare-event sampler.
internal sealed partial class Simulator
{
    public Simulator(Steering steering, Layout layout)
        : this(steering.Wiring, layout, seed: 0, steering) => transitions = new(steering.Wiring, dice) { Chooser = steering.Happens };

    /// <summary>Runs one trial, and enters it at the outcomes' count.</summary>
    public void RunSteered(Steering steering, long trial, ulong key)
    {
        steering.Begin(key);
        Begin(key);
        for (int outages = 0, wasDown = 0; !isOver; wasDown = IsDown ? 1 : 0, TakeNextStage())
        {
            outages += IsDown ? 1 - wasDown : 0;
            CountChange(trial);

            // Nothing is steered in the middle of an instant, where a clock that has come due must stay so.
            double job = jobs.Clocks.Earliest, scheduled = Math.Min(Math.Min(job, PhaseEnd), Math.Min(stop, shiftChange));
            if (wearPaused == 0 && path < 0 && Math.Min(scheduled, lives.Clocks.Earliest + wearLag) > resolution.End(now))
            {
                steering.Steer(lives, now - wearLag, scheduled - wearLag, new(route[pass], route.Length - pass, job < Never, IsDown, outages, workLag));
            }
        }
    }
}
