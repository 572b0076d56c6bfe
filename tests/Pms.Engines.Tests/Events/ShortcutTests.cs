using System.Text.RegularExpressions;
using Pms.Engines.Draws;
using Pms.Engines.Events;
using Pms.Engines.Sampling;
using Pms.Engines.StateMachine;
using Pms.Engines.Statistics;
using Pms.Model.Binding;
using Pms.Model.Plans;

namespace Pms.Engines.Tests;

/// <summary>Cohorts, runs of quiet passes and draws made ahead give the trials of the loop that has none of them.</summary>
public partial class ShortcutTests
{
    private const int Repeats = 16;

    [Test]
    public void LongMissionsHaveTheSameTrials() => Compare(0, 150);

    [Test, Explicit, Category(Categories.CI)]
    public void AShareOfLongMissionsHaveTheSameTrials() => Compare(Share.FirstSeed(500, 150, 5000), 500);

    [Test, Explicit, Category(Categories.Slow)]
    public void ManyMoreLongMissionsHaveTheSameTrials() => Compare(150, 5000);

    [Test]
    public void TheScreenLeavesEveryTrialAsItWas()
    {
        const Features Busy = Features.Forever | Features.Shifts | Features.Operations | Features.FixedTimes;
        int screened = 0;
        for (int seed = 0; seed < 300; seed++)
        {
            // Longer lives make more trials quiet.
            string text = seed % 3 == 0
                ? NaiveBranchingTests.MissionOf(seed)
                : RandomMission.Text(seed, RandomMission.Some(seed, Features.All & ~Busy, 0.35));
            text = ExponentialLife().Replace(text, "life exponential(mean: 5 * $1)");
            Plan plan = Binder.Bind(Missions.Parse(text));
            plan = seed % 2 == 0 ? plan with { Risk = new OutcomeList(plan).Unclaimed(Ending.Success) } : plan;
            if (QuietTrial.Of(new(plan)) is { Share: > 0.01 } quiet)
            {
                screened++;
                SameTrials.Check(
                    plan, (wiring, layout, key) => new ScreenedSimulator(wiring, layout, key, quiet), text, blockSize: 128);
            }
        }

        Assert.That(screened, Is.GreaterThan(60));
    }

    [TestCase("harvest_season", "preventive")]
    [TestCase("spacecraft", null)]
    [TestCase("lander", null)]
    public void ExamplesHaveTheSameTrials(string example, string? strategy)
    {
        Plan plan = Binder.Bind(MissionFile.Load(Repository.Example(example)), strategy);
        Assert.That(SameTrials.Check(plan, WithoutShortcuts, example));
    }

    // Its cumulative hazard is (t / 100)^2 at age t, and counts a tenth in every other hour.
    [Test]
    public void ALifeThatIsOftenDormantMeetsItsClosedForm()
    {
        const string Text = """
            component A { life weibull(shape: 2, scale: 100); dormancy 0.1 }
            phase On { duration 1; fails when A }
            phase Off { duration 1; fails when A; standby A }
            mission M = seq_or(repeat(60, On, Off))
            """;
        double hazard = Enumerable.Range(0, 120).Sum(hour => (hour % 2 == 0 ? 1 : 0.1) * (2 * hour + 1) / 1e4);
        Assert.That(Missions.Run(Text, 100_000, "events", 1).Reliability, Agrees.With(Math.Exp(-hazard)));
    }

    // It is new after an hour, gathers a hundredth of its hazard for 99 h, and then ages by 0.5 h and 50 h.
    [Test]
    public void ALifeThatBeginsInDormancyMeetsItsClosedForm()
    {
        const string Text = """
            component A { life weibull(shape: 2, scale: 150); dormancy 0.01 }
            component T { life 100.5 }
            when T stresses A = 100
            phase Store { duration 1; standby A; active T }
            phase Off { duration 99; standby A; renew A; active T }
            phase On { duration 1; fails when A; active T }
            mission M = seq_or(Store, Off, On)
            """;
        double hazard = (0.01 * 99 * 99 + 149.5 * 149.5 - 99 * 99) / (150 * 150);
        Assert.That(Missions.Run(Text, 20_000, "events", 1).Reliability, Agrees.With(Math.Exp(-hazard)));
    }

    // A loses its support at 1 h. Its standby life ends at 3 h, as the repair that gives the support back does.
    [Test]
    public void AStandbyLifeThatEndsWithARepairStillEnds()
    {
        const string Text = """
            component Supply { life 1; repair 2 }
            component A { life exponential(mean: 1e12); standby_life 2; needs Supply }
            phase Run { duration 3.5; active A, Supply }
            phase Check { duration 0.25; fails when A; active Supply }
            mission M = seq_or(Run, Check)
            """;
        Assert.That(Missions.Run(Text, 100, "events", 1).Reliability.Value, Is.Zero);
    }

    // It runs for the first hour of every three, until it fails. Its life is used up only then.
    [Test]
    public void AWatchThatTurnsInQuietPassesMeetsItsClosedForm()
    {
        const string Text = """
            component A { life exponential(mean: 50) }
            watch Running = running(A)
            phase On { duration 1; active A }
            phase Off { duration 2; standby A }
            mission M = seq_or(repeat(100, On, Off))
            """;
        Result result = Missions.Run(Text, 20_000, "events", 1);
        Assert.That(result.Watches[0].Time, Agrees.With(50 * (1 - Math.Exp(-2))));
        Assert.That(SameTrials.Check(Binder.Bind(Missions.Parse(Text)), WithoutShortcuts, Text));
    }

    // Both end within one instant, and a tie is in order.
    [TestCase("weibull(shape: 50, scale: 1); initial_age 3")]
    [TestCase("weibull(shape: 1e15, scale: 1)")]
    [TestCase("lognormal(median: 1, sigma: 1e-15)")]
    public void LivesThatAreAsGoodAsFixedEndTogether(string life)
    {
        string text = $$"""
            component A { life {{life}} }
            component B { life {{life}} }
            phase P { duration 5; fails when pand(B, A) }
            mission M = seq_or(P)
            """;
        Assert.That(Missions.Run(text, 100, "events", 1).Reliability.Value, Is.Zero);
    }

    [Test]
    public void AVastExposureDoesNotSwallowTheNextLife()
    {
        const string Text = """
            component A { life exponential(mean: 100); dormancy 1e20 }
            phase Off { duration 1; standby A }
            phase On { duration 10; renew A; fails when A }
            mission M = seq_or(Off, On)
            """;
        Assert.That(Missions.Run(Text, 20_000, "events", 1).Reliability, Agrees.With(Math.Exp(-0.1)));
    }

    [TestCase("Wait, repeat(20, Quiet, Quiet, Loud)", 7)]
    [TestCase("repeat(20000, Quiet, Quiet, Loud, Loud, Loud)", 10_000)]
    public void RunsOfPassesTakeTheirTime(string passes, double length)
    {
        Plan plan = Binder.Bind(Missions.Parse($$"""
            component A { life 1e9 }
            component T { life 1 }
            phase Wait { duration 1e14; leave when T }
            phase Quiet { duration 0.1; active A }
            phase Loud { duration 0.1; active A; renew A }
            mission M = seq_or({{passes}})
            strategy S { deadline 20000 }
            """));
        var simulator = new Simulator(new(plan), new(plan, new([])), seed: 1);
        simulator.Run(0, 1, CancellationToken.None);
        Assert.That(simulator.Now, Is.EqualTo(length).Within(1e-14 * length));
    }

    // The mission ends as A fails, mostly after more turns than are kept.
    [Test]
    public void ALifeThroughVeryManyRetriesIsThatOfThePlainLoop()
    {
        const string Text = """
            component A { life weibull(shape: 8, scale: 250000); dormancy 0.5 }
            phase On { duration 1; fails when A; then Again }
            phase Off { duration 1; fails when A; standby A }
            mission M = seq_or(On)
            path Again = seq_or(Off) rejoins On
            """;
        Assert.That(SameTrials.Check(Binder.Bind(Missions.Parse(Text)), WithoutShortcuts, Text, 4, blocks: 1));
    }

    // Entering Hot is not quiet, which a thread may or may not know already.
    [Test]
    public void AWatchedLifeIsRoundedAlikeWhateverIsRemembered()
    {
        Plan plan = Binder.Bind(Missions.Parse("""
            component A[4] { life weibull(shape: 1.5, scale: 3); dormancy 0.3; repair 0.3 }
            component T { life 0.01 }
            when T stresses A = 1.7
            phase On { duration 0.3; fails when any(A) }
            phase Off { duration 0.9; fails when any(A); standby A }
            phase Hot { duration 1.1; fails when any(A); standby A; active T }
            mission M = seq_or(repeat(8, On, Off, Hot))
            strategy S { policy continuous }
            """));
        Simulator NewSimulator() => new(new(plan), new(plan, new([])), seed: 5);
        static double DownTime(Simulator simulator, int trial)
        {
            simulator.Run(trial, 1, CancellationToken.None);
            return simulator.Outcomes[Column.Down][0];
        }

        Simulator practised = NewSimulator();
        Assert.That(
            Enumerable.Range(0, 200).Select(trial => DownTime(practised, trial)),
            Is.EqualTo(Enumerable.Range(0, 200).Select(trial => DownTime(NewSimulator(), trial))));
    }

    [Test]
    public void ChancesInALongRunAreThoseOfThePlainLoop()
    {
        const string Text = """
            component A { start_failure 1e-4 }
            component B { start_failure 0.002; repair 0.1 }
            phase On { duration 1; fails when A; active B }
            phase Off { duration 1; standby A, B }
            mission M = seq_or(repeat(2000, On, Off))
            """;
        Assert.That(SameTrials.Check(Binder.Bind(Missions.Parse(Text)), WithoutShortcuts, Text, blockSize: 32));
    }

    // Version 0.1 added these passes up to a little over 15 h, and so ended its grid at 20 h.
    [Test]
    public void ShardsOfTheFirstReleaseKeepTheirGrid()
    {
        Plan plan = Binder.Bind(Missions.Parse("""
            component A { life exponential(mean: 1e9); repair 1 }
            phase Out { duration 0.1; fails when A }
            phase Back { duration 0.2; fails when A }
            phase Shop { duration until_repaired; active A }
            mission M = seq_or(repeat(50, Out, Back, Shop))
            """));
        var experiment = new Experiment(plan, SamplingEngine.Events, new() { Division = new FirstRelease() });
        Assert.That(experiment.Layout.Grid.Times[^1], Is.EqualTo(20));
    }

    [Test]
    public void StartsInQuietPassesMeetTheirClosedForm()
    {
        const string Text = """
            component A { start_failure 0.001 }
            phase On { duration 1; fails when A }
            phase Off { duration 1; standby A }
            mission M = seq_or(repeat(500, On, Off))
            """;
        Assert.That(Missions.Run(Text, 50_000, "events", 1).Reliability, Agrees.With(Math.Pow(0.999, 500)));
    }

    [Test]
    public void TheStagesOfATrialFollowItsFailuresAndNotItsPasses()
    {
        static double StagesPerTrial(int days)
        {
            Plan plan = Binder.Bind(Missions.Parse($$"""
                component A[3] { life exponential(mean: 1000); repair 0.001 }
                phase Day { duration 500 / {{days}}; fails when all(A); stress A = 2 }
                phase Night { duration 500 / {{days}}; standby A }
                mission M = seq_or(repeat({{days}}, Day, Night))
                """));
            var draws = new CountingDraws(new(plan), new long[1]);
            var simulator = new Simulator<CountingDraws>(
                new(plan), draws, new(new(plan, new([]))), observer: null, Simulator.MemoryBudget, draws.Plain);
            for (int trial = 0; trial < 1000; trial++)
            {
                simulator.Begin(trial, DrawStream.TrialKey(1, trial));
                simulator.Proceed();
            }

            return draws.Stages[0] / 1000.0;
        }

        // Three failures are expected, each with its repair and the end of its pass.
        Assert.That(new[] { StagesPerTrial(100), StagesPerTrial(10_000) }, Is.All.InRange(9, 13));
    }

    private static IBlockRunner WithoutShortcuts(Wiring wiring, Layout layout, long seed) =>
        new Simulator(wiring, layout, seed, memoryBudget: 0);

    private static void Compare(int firstSeed, int count)
    {
        int withRuns = 0;
        foreach (int seed in Enumerable.Range(firstSeed, count))
        {
            string text = LongMissionOf(seed);
            Plan plan = Binder.Bind(Missions.Parse(text));
            bool isSkipped = plan.Paths.Length > 0 && HasEndlessTrial(plan);
            if (!isSkipped && SameTrials.Check(plan, WithoutShortcuts, text, blockSize: 48))
            {
                withRuns += PassTable.For(plan) is not null && new Wiring(plan).Cohorts is not null ? 1 : 0;

                // What a thread has learnt, and when it forgets, must not change a bit.
                Assert.That(Sums(plan, Simulator.MemoryBudget >> (9 + seed % 8)), Is.EqualTo(Sums(plan)), text);
            }
        }

        Assert.That(withRuns, Is.GreaterThan(count / 2));
    }

    // Such a trial is refused, but only after seconds. Another refusal is for the comparison to check.
    private static bool HasEndlessTrial(Plan plan)
    {
        var simulator = new Simulator(new(plan), new(plan, new([])), seed: 5, memoryBudget: 0) { StopAfter = 100_000 };
        try
        {
            return Enumerable.Range(0, 2 * 48).Any(trial =>
            {
                simulator.Run(trial, 1, CancellationToken.None);
                return simulator.WasStopped;
            });
        }
        catch (MissionException)
        {
            return false;
        }
    }

    private static double[] Sums(Plan plan, int memoryBudget = Simulator.MemoryBudget)
    {
        var simulator = new Simulator(new(plan), new(plan, new([1, 2.5, 4])), seed: 5, memoryBudget: memoryBudget);
        simulator.Run(0, 48, CancellationToken.None);
        simulator.Tally.Add(simulator.Outcomes);
        return [.. simulator.Tally.Counts, .. simulator.Tally.Sums.Select(sum => sum.Value)];
    }

    // The same mission in many short passes. Most have nothing that stops every run.
    private static string LongMissionOf(int seed)
    {
        const Features StopsRuns = Features.RandomDurations | Features.Shifts | Features.Work | Features.PhaseLives;
        Features features = RandomMission.Some(seed, Features.All & ~Features.Forever, 0.2 + seed % 3 * 0.2);
        features |= seed % 7 == 0 ? RandomMission.Some(seed, Features.Operations, 0.4) : Features.None;
        features &= seed % 4 == 0 ? features : ~StopsRuns;
        string text = seed % 5 == 0 ? RandomMission.Branching(seed, features) : RandomMission.Text(seed, features);

        // Long lives sleep, and those that wear make mixed cohorts.
        text = seed % 2 == 0 ? text : ExponentialLife().Replace(text, "life weibull(shape: 2, scale: 2 * $1)");
        text = FixedDuration().Replace(text, $"duration $1 / {Repeats}");
        return MissionLine().Replace(text, $"mission M = seq_or(repeat({Repeats}, $1))");
    }

    [GeneratedRegex(@"duration ([\d.]+)")]
    private static partial Regex FixedDuration();

    [GeneratedRegex(@"life exponential\(mean: ([\d.]+)\)")]
    private static partial Regex ExponentialLife();

    [GeneratedRegex(@"mission M = seq_or\((.*)\)")]
    private static partial Regex MissionLine();

    private sealed class FirstRelease : Model.Results.IDivision
    {
        public bool HoldsFirstReleaseTallies => true;

        public byte[][]? TalliesOf(Model.Results.Sampling run, Func<long, long, byte[]> sample) => null;
    }

    private readonly record struct CountingDraws(PlainDraws Plain, long[] Stages) : IDraws
    {
        public void Begin(ulong trialKey) => Plain.Begin(trialKey);

        public bool Happens(Chance chance) => Plain.Happens(chance);

        public double Duration(int phase, Model.Distributions.Distribution law) => Plain.Duration(phase, law);

        public bool BeforeStage() => true;

        public void AfterStage() => Stages[0]++;
    }
}
