using System.Runtime.CompilerServices;
using Pms.Engines.StateMachine;
using Pms.Model;
using Pms.Model.Plans;

namespace Pms.Engines.Events;

/// <summary>
/// The three times of a trial. The mission clock always runs. The wear clock stands still while nothing ages, and the
/// phase's clock while work pauses. Both stand still outside the strategy's working hours, and in a stoppage.
/// </summary>
internal sealed class TrialClock(Strategy strategy)
{
    private const double Never = ClockQueue.Stopped;

    // A narrowed instant this many times as wide is still a small part of the briefest time.
    private const double SlackOfShifts = 100;

    // While up and while down; and then the same outside working hours.
    private readonly Paces[] allPaces =
    [
        new(strategy.Outage, isDown: false, isOff: false),
        new(strategy.Outage, isDown: true, isOff: false),
        new(strategy.Outage, isDown: false, isOff: true),
        new(strategy.Outage, isDown: true, isOff: true),
    ];

    private Shifts shifts;

    // How far the phase's clock has fallen behind the mission clock.
    private double workLag;

    private Paces paces;

    // On the phase's clock. The error is what the end has lost to rounding, so that 100,000 passes meet their deadline.
    private double phaseEnd;
    private double phaseEndError;

    // For a phase that ends by its work: how much is still to be produced, and how fast in working time.
    private double workLeft;
    private double output;
    private bool worksAlways;

    /// <summary>On the mission clock.</summary>
    public double Now { get; private set; }

    /// <summary>How far the wear clock has fallen behind the mission clock.</summary>
    public double WearLag { get; private set; }

    public double Wear => Now - WearLag;

    /// <summary>How wide an instant is in the present phase.</summary>
    public Resolution Resolution { get; private set; }

    public double EndOfInstant { get; private set; }

    public bool IsAgeing => paces.WearPaused <= 0;

    /// <summary>Outside the strategy's working hours, where those hold.</summary>
    public bool IsOffShift => shifts.IsOff && !worksAlways;

    /// <summary>That, or in a stoppage.</summary>
    public bool IsOffHours => paces.OffHours > 0;

    /// <summary>Whether the time that now passes is down time.</summary>
    public bool CountsDownTime => paces.CountsDown > 0;

    public double NextShiftChange => shifts.NextChange;

    /// <summary>When the pass's duration is over, on the mission clock, if nothing intervenes.</summary>
    public double EndOfDuration
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => paces.WorkPaused > 0 ? Never : phaseEnd + workLag;
    }

    /// <summary>When the pass's work is done, on the mission clock, if nothing intervenes.</summary>
    public double EndOfWork => paces.WorkPaused > 0 ? Never : Now + TimeForWork;

    /// <summary>The working time that the rest of the pass's work takes at the present output.</summary>
    public double TimeForWork => workLeft > 0 ? workLeft / output : 0;

    /// <summary>
    /// The time on the mission clock at which the wear clock shows this. What has come due by the instant at which
    /// ageing stops still happens.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double WhenWearReaches(double wear)
    {
        double time = wear + WearLag;
        return paces.WearPaused > 0 && time > EndOfInstant ? Never : time;
    }

    public void SetOutput(double rate) => output = rate;

    public void SetWork(double amount) => workLeft = amount;

    /// <summary>Work that is finished within this instant stays so, whatever then fails.</summary>
    public void Produce(double passed, bool isFinished) =>
        workLeft = isFinished ? 0 : workLeft - passed * output * (1 - paces.OffHours);

    public void Begin()
    {
        output = 0;
        Now = 0;
        EndOfInstant = 0;
        WearLag = 0;
        workLag = 0;
        paces = default;
        phaseEnd = 0;
        phaseEndError = 0;
        shifts = new(strategy.Works);
    }

    /// <summary>Returns how much of the time until then is down time, and how much is outside working hours.</summary>
    /// <param name="time">On the mission clock.</param>
    /// <param name="nights">What has been <see cref="GoOverNights">gone over</see> on the way.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Down, double Off) MoveTo(double time, double nights)
    {
        double passed = double.MaxNative(time - Now - nights, 0);
        Now = time;
        EndOfInstant = Resolution.End(time);
        WearLag += passed * paces.WearPaused + nights;
        workLag += passed * paces.WorkPaused + nights;
        return (passed * paces.CountsDown, passed * paces.OffHours + nights);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void BeginPass(Phase phase, Resolution resolution)
    {
        worksAlways = phase.WorksAlways;
        Resolution = resolution;
        EndOfInstant = resolution.End(Now);

        // The last pass may have ended early by one of its own instants, which must not lengthen a brief one.
        if (phaseEnd + workLag > EndOfInstant)
        {
            RestartPhaseClock();
        }
    }

    /// <summary>The pass ends so long after the last was due to, on the phase's clock.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetDuration(double duration)
    {
        double length = duration - phaseEndError;
        double end = phaseEnd + length;
        phaseEndError = end < Never ? end - phaseEnd - length : 0;
        phaseEnd = end;
    }

    /// <summary>For a pass that ends now, and not by its duration.</summary>
    public void RestartPhaseClock()
    {
        phaseEnd = Now - workLag;
        phaseEndError = 0;
    }

    /// <summary>Starts and stops the clocks, as the outage policy and the hour say.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetPaces(Status status)
    {
        bool isOff = IsOffShift || (status & Status.Halted) != 0;
        paces = allPaces[(isOff ? 2 : 0) + ((status & Status.Down) != 0 ? 1 : 0)];
    }

    /// <summary>
    /// Goes over each night that ends before one time, and begins before another that the nights put off. Returns how
    /// long they are together, which the next move must be told. Each takes two of the changes that are left.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double GoOverNights(double fixedTime, double putOff, ref long changesLeft)
    {
        double nights = 0;
        if (paces.OffHours > 0 || worksAlways || double.MinNative(fixedTime, putOff) >= Never)
        {
            return nights;
        }

        for (; shifts.NextChange < putOff + nights && shifts.NextStart < fixedTime && changesLeft > 0; changesLeft -= 2)
        {
            nights += shifts.GoOverNight();
        }

        return nights;
    }

    public void ChangeShift(Status status)
    {
        shifts.Change();
        SetPaces(status);
    }

    /// <summary>
    /// Whether a fixed duration that is over at that time ends with this shift. Each shift adds its rounding to the
    /// phase's clock, and a narrowed instant must not put the end off to the next.
    /// </summary>
    public bool EndsWithShift(double end) => end <= new Resolution(SlackOfShifts * Resolution.Widest).End(Now);

    /// <summary>Each is 1 or 0, so that moving the clocks takes no branch.</summary>
    private readonly struct Paces(OutagePolicy outage, bool isDown, bool isOff)
    {
        public double WearPaused { get; } = isOff || !outage.AllowsAgeing(isDown) ? 1 : 0;

        public double WorkPaused { get; } = isOff || !outage.AllowsWork(isDown) ? 1 : 0;

        public double CountsDown { get; } = isDown && !isOff ? 1 : 0;

        public double OffHours { get; } = isOff ? 1 : 0;
    }
}
