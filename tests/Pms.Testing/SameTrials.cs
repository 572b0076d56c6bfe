using NUnit.Framework;
using Pms.Engines.Events;
using Pms.Engines.StateMachine;
using Pms.Engines.Statistics;
using Pms.Model.Plans;

namespace Pms.Testing;

/// <summary>Holds a fast path to the event simulator, trial by trial. The two share their draws.</summary>
internal static class SameTrials
{
    /// <summary>Returns false if the simulator refuses the mission, as the fast path then must.</summary>
    public static bool Check(
        Plan plan,
        Func<Wiring, Layout, long, IBlockRunner> newRunner,
        string text,
        int blockSize = 512,
        int blocks = 2)
    {
        var wiring = new Wiring(plan);
        var layout = new Layout(plan, new([0, 0.5, 1, 2, 3, 5, 8, 13]), blockSize: blockSize);
        IBlockRunner fast = newRunner(wiring, layout, 5);
        IBlockRunner plain = new Simulator(wiring, layout, 5);
        for (int block = 0; block < blocks; block++)
        {
            long first = block * layout.BlockSize;
            int count = block == 0 ? layout.BlockSize : layout.BlockSize / 2 + 1;
            try
            {
                plain.Run(first, count, CancellationToken.None);
            }
            catch (MissionException)
            {
                Assert.Throws<MissionException>(() => fast.Run(first, count, CancellationToken.None), text);
                return false;
            }

            fast.Run(first, count, CancellationToken.None);
            fast.Outcomes.Derive();
            fast.Outcomes.Spread();
            foreach (int column in layout.Products.SelectMany(pair => new[] { pair.First, pair.Second }).Distinct())
            {
                double[] expected = plain.Outcomes[column].ToArray();
                double[] found = fast.Outcomes[column].ToArray();
                int trial = Enumerable.Range(0, count)
                    .FirstOrDefault(i => !AreClose(expected[i], found[i]), -1);
                Assert.That(
                    trial,
                    Is.EqualTo(-1),
                    () => $"{(Column)column} of trial {first + trial + 1} "
                    + $"is {found[trial]}, not {expected[trial]}, in\n{text}");
            }

            fast.Tally.EnterRanges();
            plain.Tally.EnterRanges();
            Assert.That(
                fast.Tally.Counts.AsSpan().CommonPrefixLength(plain.Tally.Counts),
                Is.EqualTo(layout.CountLength),
                () => $"The components' counts begin at {layout.Component(0)} in\n{text}");
            CheckBlame(plain.Tally.Blame, fast.Tally.Blame, text);
        }

        return true;
    }

    private static void CheckBlame(BlameTally plain, BlameTally fast, string text)
    {
        Assert.That(fast.Trials, Is.EqualTo(plain.Trials), text);
        Assert.That(fast.OverCurve, Is.EqualTo(plain.OverCurve), text);
        Assert.That(fast.OverAndDownCurve, Is.EqualTo(plain.OverAndDownCurve), text);
        Dictionary<int, SlotSums> expected = [];
        Dictionary<int, SlotSums> found = [];
        plain.TakeBlock(expected.Add);
        fast.TakeBlock(found.Add);
        foreach (int slot in expected.Keys.Union(found.Keys))
        {
            SlotSums right = expected.GetValueOrDefault(slot);
            SlotSums sums = found.GetValueOrDefault(slot);
            Assert.That(
                AreClose(right.X, sums.X) && AreClose(right.XX, sums.XX) && AreClose(right.XY, sums.XY),
                () => $"Slot {slot} {plain.OwnerOf(slot)} has {sums}, not {right}, in\n{text}");
        }
    }

    private static bool AreClose(double expected, double found) =>
        Math.Abs(expected - found) <= 1e-9 * (1 + Math.Abs(expected));
}
