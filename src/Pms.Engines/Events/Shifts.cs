using System.Runtime.CompilerServices;
using Pms.Model.Plans;

namespace Pms.Engines.Events;

/// <summary>Follows working hours on the mission clock. Without any, the first shift never ends.</summary>
internal struct Shifts(WorkingHours? hours)
{
    private readonly double from = hours?.From ?? 0;
    private readonly double length = hours?.Length ?? ClockQueue.Stopped;
    private readonly double period = hours?.Period ?? ClockQueue.Stopped;

    // The number of the shift that begins next.
    private double day = hours is { From: > 0 } ? 0 : 1;

    public bool IsOff { get; private set; } = hours is { From: > 0 };

    public double NextChange { get; private set; } =
        hours is { From: > 0 } ? hours.From : hours?.Length ?? ClockQueue.Stopped;

    public readonly double NextStart
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => from + day * period;
    }

    /// <summary>Goes from one shift to the next, and returns how long that takes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double GoOverNight()
    {
        double night = NextStart - NextChange;
        NextChange = NextStart + length;
        day++;
        return night;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Change()
    {
        IsOff = !IsOff;
        NextChange = IsOff ? NextStart : NextStart + length;
        day += IsOff ? 0 : 1;
    }
}
