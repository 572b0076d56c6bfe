using Pms.Model.Diagnostics;
using Pms.Model.Plans;

namespace Pms.Engines.StateMachine;

// How fast the system produces, and whether a stoppage halts it.
internal sealed partial class Machine : IEventCounts
{
    private readonly bool[] isStoppageOn;

    /// <summary>By stoppage, whether or not it halts the present phase.</summary>
    public ReadOnlySpan<bool> StoppagesOn => isStoppageOn;

    /// <summary>By the numbers of <see cref="Meters"/>.</summary>
    public ReadOnlySpan<double> MeterLevels => gauges.MeterLevels;

    int IEventCounts.UpAmong(int gate) =>
        GateAt(gate).Inputs.Length - events[gate].InactiveInputs - events[gate].DownInputs;

    int IEventCounts.DownAmong(int gate) => events[gate].DownInputs;

    /// <summary>The levels are those of working time. Outside it they do not count.</summary>
    private void ReportOutput<TDriver>(Phase phase, bool isDown, ref TDriver driver)
        where TDriver : struct, IDriver
    {
        double rate = isDown ? 0 : phase.Output?.RateWith(this) ?? 0;
        double lost = (phase.Output?.Nominal ?? 0) - rate;
        if (!(Math.Abs(lost) <= Output.MostRate))
        {
            throw MissionException.Refusal(
                Code.Range,
                $"In the phase '{phase.Name}', the output has come to something that is not a finite number, "
                + "or is above 1e100.",
                "Look for a division by up(...) or down(...), which can be 0.",
                phase.At);
        }

        gauges.SetMeter(Meters.Output, rate, ref driver);
        gauges.SetMeter(Meters.LostOutput, lost, ref driver);
    }

    private Status ReportStoppages<TDriver>(ref TDriver driver)
        where TDriver : struct, IDriver
    {
        Status status = Status.None;
        for (int s = 0; s < isStoppageOn.Length; s++)
        {
            bool halts = isStoppageOn[s] && plan.Stoppages[s].Halts(Phase);
            gauges.SetMeter(wiring.Meters.StoppageTime(s), halts ? 1 : 0, ref driver);
            status |= halts ? Status.Halted : Status.None;
        }

        return status;
    }
}
