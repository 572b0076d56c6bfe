using System.Text.Json.Nodes;

namespace Pms.Cli.Tests;

/// <summary>What multiplies takes work in proportion to its size, or is refused by the name of its limit.</summary>
public class LargeMissionTests
{
    private const string Rest = "\nphase P { duration 100; fails when any(A) }\nmission M = seq_or(P)\n";

    // All the components are failed from the outset, so the first line claims every trial.
    [Test]
    public void ThousandsOfOutcomesAreListed()
    {
        string text = "component A[3000] { life never; initial_failure 1 }" + Rest
            + Many(3000, i => $"outcome O{i} = loss with A[{i + 1}]\n");
        JsonArray outcomes = Run(text, "run", "--trials", "10", "--format", "json").Json["outcomes"]!.AsArray();
        double[] chances = [.. outcomes.Select(outcome => (double)outcome!["probability"]!["value"]!)];
        Assert.That((chances.Length, chances[0], chances.Sum()), Is.EqualTo((3002, 1.0, 1.0)));
    }

    // Each uses 1e-4 parts in the mean, so most stocks see none used, and only their intervals can hold that.
    [Test]
    public void TheIntervalsOfThousandsOfStocksHoldTheirMeans()
    {
        const string Component = "{ life exponential(mean: 1e6); repair exponential(mean: 1e-3) }";
        string text = $"component A[2000] {Component}" + Rest
            + $"strategy s {{ policy continuous\n{Many(2000, i => $"stock A[{i + 1}] = 5\n")} }}";
        JsonArray stocks = Run(text, "run", "--trials", "100", "--format", "json").Json["stocks"]!.AsArray();
        double[] highs = [.. stocks.Select(stock => (double)stock!["parts_used"]!["high"]!)];
        Assert.That(highs, Has.Length.EqualTo(2000).And.All.InRange(1e-4, 0.5));
    }

    [Test]
    public void EachPartOfTheLargestStockIsPaidFor()
    {
        string text = "component A { life never }" + Rest + "strategy s { stock A = 1e9 holding 2 / h }";
        JsonNode cost = Run(text, "run", "--trials", "10", "--format", "json").Json["measures"]!["cost"]!;
        Assert.That((double)cost["value"]!, Is.EqualTo(1e9 * 2 * 100));
    }

    // The one cut has 0.05 times 0.01 to that power, which is among the least that a double holds.
    [TestCase(155)]
    [TestCase(161)]
    public void AReportDrawsTheLeastChances(int count)
    {
        using var scratch = new Scratch();
        string text = $"component A[{count}] {{ initial_failure 0.01 }}\ncomponent B {{ initial_failure 0.05 }}\n"
            + "phase P { duration 1; fails when all(A, B) }\nmission M = seq_or(P)";
        Shell shell = Run(text, "run", "--trials", "10", "--report", scratch["page.html"]);
        Assert.That(shell.Code, Is.Zero, shell.Error);
    }

    // Each strategy would add an error of its own.
    [Test]
    public void ALimitIsReachedOnceAndNotForEachStrategy()
    {
        string text = "component A { life 1 }" + Rest
            + Many(3, i => $"strategy s{i} {{ stock A = 1e12 holding 1 / h }}\n");
        Assert.That(Run(text, "check").Error.Split("PMS0004"), Has.Length.EqualTo(2));
    }

    [Test]
    [Category(Categories.Slow)]
    public void TheTasksOfAllStrategiesCountTogether()
    {
        string text = "component A[1001] { life 1000 }" + Rest
            + "strategy s { task T for each X in A { due every 50; cost 1 } }\n"
            + Many(999, i => $"strategy s{i} extends s {{}}\n");
        Assert.That(Run(text, "check").Error, Does.Contain("more than 1,000,000 tasks"));
    }

    [Test]
    public void TheGatesThatEachTaskGoesThroughAreCounted()
    {
        string text = "component A[5000], G0 { life 1000 }" + Rest
            + Many(5000, i => $"gate G{i + 1} = G{i} or A[1]\n")
            + "strategy s { task T for each X in A { due every 50; renews G5000 } }";
        Assert.That(Run(text, "check").Error, Does.Contain("more than 20,000,000 events"));
    }

    [Test]
    public void ASearchKeepsWithinItsMemory()
    {
        string text = "param n = 1\ncomponent A[n] { life exponential(mean: 1e6) }" + Rest;
        Shell shell = Run(text, "optimize", "--vary", "n=2000..3000", "--maximize", "reliability", "--memory", "2MB");
        Assert.That((shell.Code, shell.Error.Contains("The search has outgrown")), Is.EqualTo((3, true)), shell.Error);
    }

    [Test]
    public void AColumnOfSerialNumbersIsNotFittedUnitByUnit()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("records.csv", "name,time\n" + Many(10_001, i => $"SN{i},{i + 1}\n"));
        Assert.That(Shell.Run("fit", path).Error, Does.Contain("more than 10,000 groups"));
        Assert.That(Shell.Run("fit", path, "--group", "SN7").Code, Is.Zero);
    }

    // A table without a status has a notice each time that it is read.
    [Test]
    public void ATableIsReadOnceHoweverItsPathIsSpelt()
    {
        using var scratch = new Scratch();
        scratch.Write("a/records.csv", "time\n10\n20\n");
        string path = scratch.Write("m.pms", """
            component A { life exponential(from: "a/records.csv") }
            component B { life exponential(from: "a/../a/records.csv") }
            """ + Rest);
        Assert.That(Shell.Run("check", path).Error.Split("PMS0710"), Has.Length.EqualTo(2));
    }

    private static string Many(int count, Func<int, string> piece) =>
        string.Concat(Enumerable.Range(0, count).Select(piece));

    private static Shell Run(string text, string command, params string[] options)
    {
        using var scratch = new Scratch();
        return Shell.Run([command, scratch.Write("m.pms", text), .. options]);
    }
}
