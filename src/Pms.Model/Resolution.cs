using System.Runtime.CompilerServices;

namespace Pms.Model;

/// <summary>
/// An instant that is no wider than <paramref name="Widest"/>, as far as the rounding of the time allows.
/// </summary>
internal readonly record struct Resolution(double Widest)
{
    /// <summary>
    /// The narrowest relative width: two to four steps of a double, which sums of fixed times need to meet.
    /// </summary>
    public const double Finest = 1.0 / (1L << 51);

    /// <summary>That of a plan without brief times.</summary>
    public static readonly Resolution Usual = new(double.PositiveInfinity);

    /// <summary>The latest time that is still the same instant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double End(double time) => Widest > double.MaxValue
        ? Instant.End(time)
        : double.MinNative(Instant.End(time), double.MaxNative(time + Widest, time * (1 + Finest)));

    /// <summary>The first multiple of the interval that is not before the time, 0 included.</summary>
    public double NextMultiple(double time, double interval) =>
        Instant.NextMultiple(time, interval, Math.Clamp(Widest / time, Finest, Instant.Tolerance));
}
