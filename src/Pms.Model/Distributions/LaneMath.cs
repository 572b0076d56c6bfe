using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Pms.Model.Distributions;

/// <summary>
/// Functions on eight numbers at once, which the runtime splits over whatever vectors the processor has. They use only
/// IEEE operations and explicit fused multiply-adds, so each number gets the same bits at any width, which the
/// framework's own vector functions do not promise.
/// </summary>
internal static class LaneMath
{
    /// <summary>A batch has room for a multiple of this many numbers.</summary>
    public const int Width = 8;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>
    /// For loops that must be fast from their first call. Each is compiled once, and not again within its callers.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    private const double Ln2High = 0.6931471803691238;
    private const double Ln2Low = 1.9082149292705877e-10;

    // Adding this to a small number leaves that number, rounded to a whole one, in the low bits.
    private const double Rounder = 6755399441055744;

    /// <summary>The same number in every lane.</summary>
    [MethodImpl(Inline)]
    public static Lanes Of(double value) => Vector512.Create(value);

    /// <summary>How many vectors it takes to hold so many numbers.</summary>
    [MethodImpl(Inline)]
    public static int VectorsFor(int count) => (count + Width - 1) >>> 3;

    [MethodImpl(Inline)]
    public static Span<Lanes> AsLanes(this Span<double> batch) => MemoryMarshal.Cast<double, Lanes>(batch);

    /// <summary>
    /// The mask has all of a lane's bits set, or none. Without AVX-512, the framework's selection takes four
    /// instructions for one.
    /// </summary>
    [MethodImpl(Inline)]
    public static Lanes Choose(Lanes mask, Lanes then, Lanes otherwise) => Avx.IsSupported && !Avx512F.IsSupported
        ? Vector512.Create(
            Avx.BlendVariable(otherwise.GetLower(), then.GetLower(), mask.GetLower()),
            Avx.BlendVariable(otherwise.GetUpper(), then.GetUpper(), mask.GetUpper()))
        : Vector512.ConditionalSelect(mask, then, otherwise);

    [MethodImpl(Inline)]
    public static Vector512<ulong> Choose(Vector512<ulong> mask, Vector512<ulong> then, Vector512<ulong> otherwise) =>
        Avx512F.IsSupported
            ? Vector512.ConditionalSelect(mask, then, otherwise)
            : Choose(mask.AsDouble(), then.AsDouble(), otherwise.AsDouble()).AsUInt64();

    /// <summary>The mask of that lane alone.</summary>
    [MethodImpl(Inline)]
    public static Lanes MaskOfLane(int lane) =>
        Vector512.Equals(Vector512<long>.Indices, Vector512.Create<long>(lane)).AsDouble();

    /// <summary>Of numbers none of which is NaN.</summary>
    [MethodImpl(Inline)]
    public static double Least(Lanes lanes)
    {
        Vector256<double> half = Vector256.MinNative(lanes.GetLower(), lanes.GetUpper());
        Vector128<double> quarter = Vector128.MinNative(half.GetLower(), half.GetUpper());
        return double.MinNative(quarter[0], quarter[1]);
    }

    /// <summary>Adds the term in the lanes of the mask.</summary>
    [MethodImpl(Inline)]
    public static Vector512<T> AddWhere<T>(Vector512<T> mask, Vector512<T> sum, Vector512<T> term) =>
        Avx512F.IsSupported ? Vector512.ConditionalSelect(mask, sum + term, sum) : sum + (mask & term);

    /// <summary>
    /// Of positive, finite and normal numbers: x = 2^k m, and log m = 2 atanh((m - 1) / (m + 1)) by its series.
    /// </summary>
    [MethodImpl(Inline)]
    public static Lanes Log(Lanes x)
    {
        const long SqrtHalf = 0x3FE6A09E667F3BCD;
        const long One = 0x3FF0000000000000;
        Vector512<long> shifted = x.AsInt64() + Vector512.Create<long>(One - SqrtHalf);
        Lanes k = ((shifted >>> 52) | Of(Rounder).AsInt64()).AsDouble() - Of(Rounder + 1023);
        Vector512<long> fraction = shifted & Vector512.Create<long>((1L << 52) - 1);
        Lanes f = (fraction + Vector512.Create<long>(SqrtHalf)).AsDouble() - Lanes.One;
        Lanes s = f / (f + Of(2));
        Lanes z = s * s;
        Lanes w = z * z;
        Lanes even = Horner(w, Horner(w, Horner(w, Line(w, 2.0 / 19, 2.0 / 15), 2.0 / 11), 2.0 / 7), 2.0 / 3);
        Lanes odd = Horner(w, Horner(w, Line(w, 2.0 / 17, 2.0 / 13), 2.0 / 9), 2.0 / 5);
        Lanes series = Vector512.FusedMultiplyAdd(Vector512.FusedMultiplyAdd(odd, z, even), z, Of(2));
        return Vector512.FusedMultiplyAdd(k, Of(Ln2High + Ln2Low), series * s);
    }

    /// <summary>
    /// x = k log 2 + r, and exp r by its series. Beyond the range of a double it gives about 1e-308 or 1e308.
    /// </summary>
    [MethodImpl(Inline)]
    public static Lanes Exp(Lanes x)
    {
        x = Vector512.MaxNative(Vector512.MinNative(x, Of(709)), Of(-708));
        Lanes rounded = Vector512.FusedMultiplyAdd(x, Of(1.4426950408889634), Of(Rounder));
        Lanes k = rounded - Of(Rounder);
        Lanes r = Vector512.FusedMultiplyAdd(k, Of(-Ln2Low), Vector512.FusedMultiplyAdd(k, Of(-Ln2High), x));
        Lanes w = r * r;
        Lanes even = Horner(w, Horner(w, Line(w, 1.0 / 479001600, 1.0 / 3628800), 1.0 / 40320), 1.0 / 720);
        even = Horner(w, Horner(w, Horner(w, even, 1.0 / 24), 0.5), 1);
        Lanes odd = Horner(w, Horner(w, Line(w, 1.0 / 39916800, 1.0 / 362880), 1.0 / 5040), 1.0 / 120);
        odd = Horner(w, Horner(w, odd, 1.0 / 6), 1);
        return (Vector512.FusedMultiplyAdd(odd, r, even).AsInt64() + (rounded.AsInt64() << 52)).AsDouble();
    }

    /// <summary>Of numbers that are not negative, to a positive power.</summary>
    [MethodImpl(Inline)]
    public static Lanes Pow(Lanes x, double power) => Choose(
        Vector512.GreaterThan(x, Of(1e-300)) & Vector512.LessThan(x, Of(double.PositiveInfinity)),
        Exp(Log(x) * power),
        x);

    /// <summary>
    /// The standard normal value that is exceeded with this chance, which lies between 1e-300 and 1. The coefficients
    /// are those of Wichura, "Algorithm AS 241: The Percentage Points of the Normal Distribution", Applied Statistics
    /// 37(3).
    /// </summary>
    [MethodImpl(Hot)]
    public static Lanes NormalExceededWith(Lanes chance)
    {
        Lanes q = Of(0.5) - chance;
        Lanes r = Vector512.FusedMultiplyAdd(q, -q, Of(0.180625));
        Lanes above = Polynomial(
            r,
            2509.0809287301226727, 33430.575583588128105, 67265.770927008700853, 45921.953931549871457,
            13731.693765509461125, 1971.5909503065514427, 133.14166789178437745, 3.387132872796366608);
        Lanes below = Polynomial(
            r,
            5226.495278852545925, 28729.085735721942674, 39307.89580009271061, 21213.794301586595867,
            5394.1960214247511077, 687.1870074920579083, 42.313330701600911252, 1);
        Lanes inTail = Vector512.GreaterThan(Vector512.Abs(q), Of(0.425));
        if (inTail.ExtractMostSignificantBits() == 0)
        {
            return q * above / below;
        }

        Lanes depth = Vector512.Sqrt(-Log(Vector512.MinNative(chance, Lanes.One - chance)));
        r = depth - Of(1.6);
        Lanes tail = Polynomial(
            r,
            7.7454501427834140764e-4, 0.0227238449892691845833, 0.24178072517745061177, 1.27045825245236838258,
            3.64784832476320460504, 5.7694972214606914055, 4.6303378461565452959, 1.42343711074968357734);
        tail /= Polynomial(
            r,
            1.05075007164441684324e-9, 5.475938084995344946e-4, 0.0151986665636164571966, 0.14810397642748007459,
            0.68976733498510000455, 1.6763848301838038494, 2.05319162663775882187, 1);
        if (Vector512.GreaterThanAny(depth, Of(5)))
        {
            r = depth - Of(5);
            Lanes far = Polynomial(
                r,
                2.01033439929228813265e-7, 2.71155556874348757815e-5, 0.0012426609473880784386, 0.026532189526576123093,
                0.29656057182850489123, 1.7848265399172913358, 5.4637849111641143699, 6.6579046435011037772);
            far /= Polynomial(
                r,
                2.04426310338993978564e-15, 1.4215117583164458887e-7, 1.8463183175100546818e-5, 7.868691311456132591e-4,
                0.0148753612908506148525, 0.13692988092273580531, 0.59983220655588793769, 1);
            tail = Choose(Vector512.GreaterThan(depth, Of(5)), far, tail);
        }

        return Choose(inTail, Vector512.CopySign(tail, q), q * above / below);
    }

    /// <summary>The same for one number.</summary>
    public static double NormalExceededWith(double chance) => NormalExceededWith(Of(chance)).ToScalar();

    [MethodImpl(Inline)]
    private static Lanes Horner(Lanes x, Lanes sum, double next) => Vector512.FusedMultiplyAdd(sum, x, Of(next));

    [MethodImpl(Inline)]
    private static Lanes Line(Lanes x, double slope, double constant) => Horner(x, Of(slope), constant);

    // Of the seventh degree, with the highest coefficient first.
    [MethodImpl(Inline)]
    private static Lanes Polynomial(
        Lanes x, double a, double b, double c, double d, double e, double f, double g, double h) =>
        Horner(x, Horner(x, Horner(x, Horner(x, Horner(x, Horner(x, Line(x, a, b), c), d), e), f), g), h);
}
