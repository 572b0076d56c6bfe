namespace Pms.Model;

/// <summary>
/// Times within a relative 1e-12 are one instant, so that three phases of 0.1 h meet a deadline of 0.3 h.
/// On the mission clock, a <see cref="Resolution"/> narrows that where the plan has brief times.
/// </summary>
internal static class Instant
{
    public const double Tolerance = 1e-12;

    /// <summary>The latest time that is still the same instant.</summary>
    public static double End(double time) => time * (1 + Tolerance);

    /// <summary>The first multiple of the interval that is not before the time, 0 included.</summary>
    public static double NextMultiple(double time, double interval, double tolerance = Tolerance) =>
        Math.Ceiling(time / interval * (1 - tolerance)) * interval;
}
