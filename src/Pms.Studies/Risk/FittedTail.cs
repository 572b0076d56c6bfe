using MathNet.Numerics;
using Pms.Model;

namespace Pms.Studies;

/// <summary>The lognormal distribution that fits one half of some samples. It says what may lie beyond the last of them.</summary>
internal sealed record FittedTail(double Mu, double Sigma)
{
    private const int LeastPoints = 5;

    /// <summary>Null if too few of that half are above 0, or if they are all the same.</summary>
    /// <param name="sorted">Rising.</param>
    /// <param name="side">1 for the upper half, and -1 for the lower.</param>
    public static FittedTail? Of(double[] sorted, int side)
    {
        (double Score, double Log)[] points =
        [
            .. from each in sorted.Index()
               let score = -StandardNormal.ExceededWith((each.Index + 0.5) / sorted.Length)
               where side * score >= 0 && each.Item > 0
               select (score, Math.Log(each.Item)),
        ];
        if (points.Length < LeastPoints || points[0].Log == points[^1].Log)
        {
            return null;
        }

        (double mu, double sigma) = Fit.Line([.. points.Select(point => point.Score)], [.. points.Select(point => point.Log)]);
        return sigma > 0 ? new(mu, sigma) : null;
    }

    /// <summary>The value at so many standard deviations of its logarithm.</summary>
    public double At(double score) => Math.Exp(Mu + Sigma * score);

    /// <summary>The mean of what values have above this one, counting the lesser ones as nothing.</summary>
    public double MeanExcess(double value)
    {
        if (double.IsInfinity(value))
        {
            return 0;
        }

        double score = (Math.Log(value) - Mu) / Sigma;
        return Math.Max(0, Math.Exp(Mu + Sigma * Sigma / 2) * StandardNormal.Above(score - Sigma) - value * StandardNormal.Above(score));
    }
}
