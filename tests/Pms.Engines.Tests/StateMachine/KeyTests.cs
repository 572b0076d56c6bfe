using Pms.Engines.Events;
using Pms.Engines.StateMachine;
using Pms.Engines.Statistics;
using Pms.Model.Binding;
using Pms.Model.Declarations;
using Pms.Model.Plans;

namespace Pms.Engines.Tests;

public class KeyTests
{
    [Test]
    public void ALoadedMachineGoesOnAsTheSavedOneDoes() => CompareLoaded(0, 600, NaiveTests.MissionOf);

    [Test]
    public void ALoadedMachineGoesOnWithItsOperations() => CompareLoaded(0, 150, NaiveTests.OperationsOf);

    // Two components disable each other, and a state of wear under a pand is inactive in the state that is loaded.
    [Test]
    public void AnInactiveGateGetsItsStampFromTheKey() => CompareLoaded(810, 1, NaiveTests.OperationsOf);

    [Test]
    public void RememberedTransitionsChangeNoTally() => CompareRemembered(0, 300, NaiveTests.MissionOf);

    [Test]
    public void RememberedTransitionsChangeNoTallyOfOperations() => CompareRemembered(0, 60, NaiveTests.OperationsOf);

    [Test, Explicit, Category(Categories.CI)]
    public void KeysHoldOnAShareOfOperations()
    {
        int first = Share.FirstSeed(300, 200, 3000);
        CompareLoaded(first, 300, NaiveTests.OperationsOf);
        CompareRemembered(first, 300, NaiveTests.OperationsOf);
    }

    [Test, Explicit, Category(Categories.Slow)]
    public void KeysHoldOnManyMoreMissionsWithOperations()
    {
        CompareLoaded(200, 3000, NaiveTests.OperationsOf);
        CompareRemembered(200, 3000, NaiveTests.OperationsOf);
    }

    // The counts are of the sets of failed components.
    // First: any of A, B, C but not all three, with D up, is 7; D's failure in each, and the third of A, B and C, are 8
    // more. Second: none, A, B, C and BC are up; AB, AC and ABC are down. D is inactive, and was up when the phase
    // began. Third: B is inactive and either up or down; in each case one of A, C and D can fail. Under Type II
    // failures go on while the system is down, so each of its components is either way, except D in the second phase.
    [TestCase("strict", new[] { 7, 5, 2 }, new[] { 8, 3, 6 })]
    [TestCase("no_repair", new[] { 7, 5, 2 }, new[] { 8, 3, 6 })]
    [TestCase("tolerant", new[] { 7, 5, 2 }, new[] { 9, 3, 14 })]
    public void ADriverWithNoClockListsTheStatesOfThreePhases(string strategy, int[] up, int[] down)
    {
        Plan plan = Binder.Bind(MissionFile.Load(Repository.Example("three_phase")), strategy);
        Script script = new Script(plan).Enter("First");
        var open = new Queue<byte[]>([script.Machine.Save().ToArray()]);
        Dictionary<string, (int Phase, bool IsDown)> states = [];
        while (open.TryDequeue(out byte[]? key))
        {
            script.Machine.Load(key);
            int phase = script.Machine.Phase;
            bool isDown = script.IsDown;
            if (!states.TryAdd(Convert.ToHexString(key), (phase, isDown))
                || (isDown && plan.Strategy.Policy == Policy.TypeI))
            {
                continue;
            }

            List<Stimulus> stimuli = [.. script.Possible];
            stimuli.AddRange(phase < 2 && !isDown ? [new(StimulusKind.Phase, phase + 1)] : []);
            foreach (Stimulus stimulus in stimuli)
            {
                script.Machine.Load(key);
                script.Apply([stimulus]);
                open.Enqueue(script.Machine.Save().ToArray());
            }
        }

        int[] Count(bool isDown) =>
            [.. Enumerable.Range(0, 3).Select(phase => states.Values.Count(state => state == (phase, isDown)))];
        Assert.That(new[] { Count(false), Count(true) }, Is.EqualTo(new[] { up, down }));
    }

    private static void CompareLoaded(int firstSeed, int count, Func<int, string> missionOf)
    {
        foreach (int seed in Enumerable.Range(firstSeed, count))
        {
            string text = missionOf(seed);
            Plan plan = Binder.Bind(Missions.Parse(text));
            Script kept = new(plan);
            Script loaded = new(plan);
            Random random = new(seed);
            List<byte[]> keys = [];
            for (int step = 0; step < 40; step++)
            {
                byte[] key = kept.Machine.Save().ToArray();
                keys.Add(key);

                // It gets there from any other state.
                loaded.Machine.Load(keys[random.Next(keys.Count)]);
                loaded.Machine.GoTo(key);
                Assert.That(
                    loaded.Machine.Save().SequenceEqual(key) && loaded.Machine.Status == kept.Machine.Status,
                    text);

                // One or two stimuli of one stage, or any phase.
                Stimulus[] possible = [.. kept.Possible.OrderBy(_ => random.Next())];
                Stimulus[] stimuli = possible.Length == 0 || random.Next(5) == 0
                    ? [new(StimulusKind.Phase, random.Next(plan.Phases.Length))]
                    : [.. possible.Where(each => each.Kind == possible[0].Kind).Take(random.Next(1, 3))];
                List<object>? heard = null;
                List<object>? heardAgain = null;
                bool isRefused = NaiveComparison.NeverSettles(() => heard = kept.Apply(stimuli, step));
                Assert.That(
                    NaiveComparison.NeverSettles(() => heardAgain = loaded.Apply(stimuli, step)),
                    Is.EqualTo(isRefused),
                    text);
                if (isRefused)
                {
                    break;
                }

                Assert.That(
                    heardAgain!.SequenceEqual(heard!) && loaded.Machine.Save().SequenceEqual(kept.Machine.Save()),
                    text);
            }
        }
    }

    private static void CompareRemembered(int firstSeed, int count, Func<int, string> missionOf)
    {
        foreach (int seed in Enumerable.Range(firstSeed, count))
        {
            string text = missionOf(seed);
            var layout = new Layout(Binder.Bind(Missions.Parse(text)), new([1, 2.5, 4]));

            // Only the first state fits. With no memory at all there would be no shortcuts, and other rounding.
            double[] afresh = Tallies(layout, memoryBudget: 1);
            Assert.That(Tallies(layout, Simulator.MemoryBudget).SequenceEqual(afresh), text);
            Assert.That(Tallies(layout, Simulator.MemoryBudget >> (8 + seed % 8)).SequenceEqual(afresh), text);
        }
    }

    // Empty if the mission is refused.
    private static double[] Tallies(Layout layout, int memoryBudget)
    {
        var simulator = new Simulator(new(layout.Plan), layout, seed: 3, memoryBudget: memoryBudget)
        {
            StopAfter = 1000,
        };
        if (NaiveComparison.NeverSettles(() => simulator.Run(0, 100, CancellationToken.None)))
        {
            return [];
        }

        simulator.Tally.Add(simulator.Outcomes);
        return [.. simulator.Tally.Counts, .. simulator.Tally.Sums.Select(sum => sum.Value)];
    }
}
