using MathNet.Numerics;
using Pms.Engines.Rare;

namespace Pms.Engines.Tests;

/// <summary>The rare engine must find every route to failure, or say that it cannot vouch for its number.</summary>
public class RareRouteTests
{
    [Test]
    public void FindsCompetingRoutes([Values(3, 4, 9, 11)] int seed)
    {
        var mission = new CompetingRoutes(seed);
        Result result = Run(mission.Text, seed);
        Assert.That(result.IsPartial, Is.False);
        Assert.That(result.Unreliability, Agrees.With(mission.Unreliability), mission.Kinds);
    }

    [Test, Explicit("Takes some minutes.")]
    public void IntervalsHoldOnManyMissionsWithCompetingRoutes()
    {
        var runs = Enumerable.Range(0, 200).AsParallel().AsOrdered()
            .Select(seed => (Seed: seed, Mission: new CompetingRoutes(seed)))
            .Select(each => (each.Seed, Truth: each.Mission.Unreliability, Result: Run(each.Mission.Text, each.Seed)))
            .ToArray();
        var answered = runs.Where(run => !run.Result.IsPartial)
            .Select(run => (run.Seed, run.Truth, Found: run.Result.Unreliability))
            .ToArray();
        int held = answered.Count(run => run.Found.Low <= run.Truth && run.Truth <= run.Found.High);
        foreach ((int seed, double truth, Estimate found) in answered)
        {
            if (truth < found.Low || truth > found.High)
            {
                TestContext.Out.WriteLine(
                    $"Mission {seed} ({new CompetingRoutes(seed).Kinds}): {truth:G4} is not within "
                    + $"{found.Low / truth:F3} to {found.High / truth:F3} times itself.");
            }
        }

        double[] ratios = [.. answered.Select(run => run.Found.Value / run.Truth)];
        TestContext.Out.WriteLine(
            $"{held} of {answered.Length} intervals hold the truth, "
            + $"and {runs.Length - answered.Length} were declined.");
        TestContext.Out.WriteLine(
            $"The estimates are from {ratios.Min():F3} to {ratios.Max():F3} times the truth, "
            + $"and {ratios.Average():F4} on average.");
        Assert.That(runs.Select(run => run.Truth), Is.All.InRange(1e-10, 1e-6));
        Assert.That(held, Is.AtLeast(0.9 * answered.Length));
        Assert.That(answered.Where(run => !(run.Found.Value / run.Truth is > 0.5 and < 2)), Is.Empty);
        Assert.That(answered, Has.Length.AtLeast(0.95 * runs.Length));
    }

    // A third of this risk is one long wait for a part, among ordinary repairs. The rest is many slow repairs.
    [Test]
    public void FindsALateDeliveryBehindSlowRepairs([Values(105, 7105)] int seed)
    {
        var mission = new CompetingRoutes(105);
        Result result = Run(mission.Text, seed);
        Assert.That(result.IsPartial, Is.False);
        Assert.That(result.Unreliability, Agrees.With(mission.Unreliability));
    }

    // Each of the three belts empties its own bin with the same chance.
    [Test]
    public void KeepsLikeRoutesApart()
    {
        const string Text = """
            component Belt[3] { life exponential(mean: 25 h); repair 0 h }
            phase P { duration 100 h; fails when any(Belt) }
            strategy S { policy type_ii; deadline 101 h; stock Belt[1] = 19; stock Belt[2] = 19; stock Belt[3] = 19 }
            """;
        Assert.That(Run(Text, 1).Unreliability, Agrees.With(3 * SpecialFunctions.GammaLowerRegularized(20, 4)));
    }

    // The valve is failed from the outset, and its repair takes 1 h. Ten waits of a mean of 1 h must all be over before
    // that.
    [Test]
    public void ShortensDurations()
    {
        const string Text = """
            component Valve { initial_failure 1; repair 1 h }
            component Z { life exponential(rate: 1e-8 / h) }
            phase Wait { duration exponential(mean: 1 h); active Valve }
            phase Fire { duration 1 h; fails when Valve or Z }
            mission M = seq_or(repeat(10, Wait), Fire)
            """;
        Assert.That(Run(Text, 1).Unreliability, Agrees.With(SpecialFunctions.GammaLowerRegularized(10, 1) + 1e-8));
    }

    // Each has a closed form, and competes with a single failure whose chance is 1e-9.
    private static IEnumerable<TestCaseData> Coincidences =>
    [
        new TestCaseData(
            "component A[10] { life exponential(mean: 1 h) }\nphase P { duration 100 h; fails when pand(A) or Z }",
            1 / SpecialFunctions.Factorial(10)).SetArgDisplayNames("ten in order"),
        new TestCaseData(
            """
            component A { life normal(mean: 80 h, sd: 5 h) }
            component B { life normal(mean: 44 h, sd: 5 h) }
            phase P { duration 100 h; fails when pand(A, B) or Z }
            """,
            SpecialFunctions.Erfc(3.6) / 2).SetArgDisplayNames("the longer life ends first"),
        new TestCaseData(
            """
            component A { life exponential(mean: 1e5 h); repair exponential(mean: 0.01 h) }
            phase Cruise { duration 100 h; fails when Z; active A }
            phase Burn { duration 0; fails when A }
            mission M = seq_or(Cruise, Burn)
            """,
            0.01 / 1e5).SetArgDisplayNames("under repair on entry"),
        new TestCaseData(
            """
            component A { life exponential(mean: 1e5 h); repair 0.01 h }
            component B { life never }
            phase P { duration 100 h; fails when (A and B) or Z }
            strategy S { replace B at_age 22 h takes 0.001 h }
            """,
            4 * (0.01 + 0.001) / 1e5).SetArgDisplayNames("under repair at a service"),
        new TestCaseData(
            """
            component A { life exponential(mean: 1e5 h); repair 0.01 h }
            component B { life normal(mean: 60 h, sd: 0.01 h); repair 0.001 h }
            phase P { duration 100 h; fails when (A and B) or Z }
            """,
            (0.01 + 0.001) / 1e5).SetArgDisplayNames("under repair as a partner wears out"),
    ];

    [TestCaseSource(nameof(Coincidences))]
    public void FindsOrdersAndCoincidences(string text, double chance) =>
        Assert.That(
            Run("component Z { life exponential(rate: 1e-11 / h) }\n" + text, 1).Unreliability,
            Agrees.With(chance + 1e-9));

    // Five of six fail between two inspections, in any of thirty intervals. The last third has its share of that.
    [Test]
    public void ReachesTheLastOfManyLikeCycles()
    {
        const string Text = """
            component C[6] { life exponential(mean: 300 h); repair 0 h }
            phase P { duration 300 h; fails when at_least(5, C) }
            strategy S { inspect C every 10 h }
            """;
        double inOne = SpecialFunctions.BetaRegularized(5, 2, 1 - Math.Exp(-10 / 300.0));
        Result result = Missions.Run(Text, 16_000, "rare", 200);
        Assert.That(result.Unreliability, Agrees.With(30 * inOne));
        Assert.That(result.Curve[0].Unreliability, Agrees.With(20 * inOne));
    }

    // The burn meets the service with the chance 1 s / (100 h times the root of 2 pi), which no bias aims at.
    [Test]
    public void DeclinesWhereAPhaseMayEndInABriefStop()
    {
        const string Text = """
            component Z { life exponential(rate: 1e-11 / h) }
            component Radio { life never }
            phase Coast { duration normal(mean: 1000 h, sd: 100 h); fails when Z; active Radio }
            phase Burn { duration 0.5 s; fails when Radio }
            mission M = seq_or(Coast, Burn)
            strategy S { replace Radio at_age 1000 h takes 0.5 s }
            """;
        Result result = Missions.Run(Text, 4000, "rare");
        Assert.That(result.IsPartial);
        Assert.That(
            1 / 3600.0 / 100 / Math.Sqrt(2 * Math.PI),
            Is.InRange(result.Unreliability.Low, result.Unreliability.High));
    }

    // A tenth of these repairs end within their first instant, where the simulator's own draw decides.
    [Test]
    public void CountsInstantRepairsOnce()
    {
        const string Text = """
            component A { life exponential(mean: 100 h); repair gamma(shape: 0.1, scale: 1 h) }
            phase P { duration 100 h; fails when A }
            strategy S { policy type_ii; deadline 1000 h; while_down paused }
            """;
        Assert.That(Missions.Run(Text, 100_000, "rare").Measures["downtime"], Agrees.With(0.1));
    }

    [TestCase("It could not look everywhere.", 0, "could not look")]
    [TestCase(null, 2e-9, "missed a way to fail")]
    public void ADoubtWidensTheInterval(string? gap, double least, string reason)
    {
        var evidence = new Evidence(1e-5, 1e-13, 0, 1e-8);
        Aim AimAfter(SearchResult search) => new("unreliability", evidence, 10_000, search, 0.95);
        Aim sound = AimAfter(new(1e-9, 0.9e-9, Gap: null));
        Aim doubted = AimAfter(new(1e-9, least, gap));
        Assert.That(sound.Doubt, Is.Null);
        Assert.That(sound.Chance(evidence).High, Is.LessThan(1.1e-9));
        Assert.That(doubted.Doubt, Does.Contain(reason));

        // A thousand unbiased trials would miss a chance of 3e-3 once in twenty times.
        Assert.That(doubted.Chance(evidence).High, Is.GreaterThan(3e-3));
    }

    [Test]
    public void AShapeInvertsItsOwnHazard(
        [Values(0, 1e-12, 3e-5, 0.7, 20)] double from,
        [Values(1e-9, 0.4, 30)] double reshaped)
    {
        HazardShape shape = HazardShape.Shifted(1.5);
        Assert.That(shape.Between(from, shape.After(from, reshaped)), Is.EqualTo(reshaped).Within(1e-3).Percent);
        Assert.That(
            from,
            Is.InRange(HazardShape.Edges[HazardShape.BinOf(from)], HazardShape.Edges[HazardShape.BinOf(from) + 1]));
    }

    private static Result Run(string text, int seed) =>
        Missions.Parse(text).Run(
            new() { Engine = "rare", Precision = 0.1, MaxTrials = 1_000_000, Seed = seed, Threads = 1, Times = [] });
}
