using System.Text.RegularExpressions;
using Pms.Engines.Events;

namespace Pms.Engines.Tests;

/// <summary>
/// Where fixed times meet beside continuous lives, the simulator has the trials of the naive interpreter, with its
/// shortcuts and without. A trial is left out only if it is long on both sides, so a hang shows as a difference.
/// </summary>
public partial class NaiveTieTests
{
    private const int Repeats = 4;

    // The first seed whose mission has the crowd too.
    private const int Crowded = 96;

    // More cohorts than a vector or a word has room for, and more clocks than a queue looks through.
    private static readonly string Crowd = string.Concat(
    [
        "component Fixed[12] { life 2; repair 1; idle active }\n",
        "component Alike[20] { life weibull(shape: 1.5, scale: 8); repair 1; idle active }\n",
        .. Enumerable.Range(1, 34).Select(k =>
            $"component Own{k} {{ life exponential(mean: 8); dormancy {k} / 40; repair 1; idle standby }}\n"),
    ]);

    // The last two have a fixed standby life that ends with a repair, and a failure that is due as its phase is left.
    [Test]
    public void TheSimulatorAgreesOnTies() => Compare([.. Enumerable.Range(0, 40), Crowded, 142, 256]);

    [Test, Explicit, Category(Categories.CI)]
    public void TheSimulatorAgreesOnAShareOfTies() =>
        Compare([.. Enumerable.Range(Share.FirstSeed(500, 40, 10_000), 500)]);

    [Test, Explicit, Category(Categories.Slow)]
    public void TheSimulatorAgreesOnManyMoreTies() => Compare([.. Enumerable.Range(40, 10_000)]);

    private static string MissionOf(int seed)
    {
        const Features Always = Features.Repair | Features.Spares | Features.Needs | Features.Maintenance;
        Features features = Always
            | RandomMission.Some(seed, Features.All, 0.15 + seed % 3 * 0.2)
            | (seed % 7 < 2 ? RandomMission.Some(seed, Features.Operations, 0.5) : Features.None)
            | (seed % 3 == 1 ? Features.PhaseLives : Features.None)
            | (seed % 11 < 8 ? Features.Continuous | Features.TypeII : Features.None);
        bool hasRuns = seed % 5 == 0;
        features &= hasRuns ? ~(Features.Forever | Features.Shifts | Features.PhaseLives) : features;
        string text = RandomMission.Tied(seed, features, branches: seed % 2 == 0);
        if (hasRuns)
        {
            text = FixedDuration().Replace(text, $"duration $1 / {Repeats}");
            text = MissionLine().Replace(text, $"mission M = seq_or(repeat({Repeats}, $1))");
        }

        return seed % (Crowded + 1) == Crowded ? text + Crowd : text;
    }

    private static void Compare(int[] seeds)
    {
        List<string> differences = [];
        int refused = 0;
        foreach (int seed in seeds)
        {
            string text = MissionOf(seed);
            var comparison = new NaiveComparison(text);
            string? difference = comparison.FirstDifference(trials: 2, Simulator.MemoryBudget)
                ?? comparison.FirstDifference(trials: 1, memoryBudget: 0);
            if (difference is not null)
            {
                differences.Add($"Seed {seed}. {difference}\n{text}");
            }

            refused += comparison.WasRefused ? 1 : 0;
        }

        TestContext.Out.WriteLine($"Both refused {refused} of {seeds.Length} missions.");
        Assert.That(differences, Has.Count.Zero, string.Join("\n", differences.OrderBy(each => each.Length).Take(5)));
        Assert.That(refused, Is.LessThan(seeds.Length / 5), "Agreeing only to refuse proves little.");
    }

    [GeneratedRegex(@"duration ([\d.]+)")]
    private static partial Regex FixedDuration();

    [GeneratedRegex(@"mission M = seq_or\((.*)\)")]
    private static partial Regex MissionLine();
}
