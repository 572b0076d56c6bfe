using System.Text.Json.Nodes;
using Pms.LanguageServer;
using Pms.Model.Diagnostics;

namespace Pms.Cli.Tests;

/// <summary><c>pms fit</c>, and <c>from:</c> throughout the product.</summary>
[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
public sealed class FitCommandTests : IDisposable
{
    // Belt has 4 failures in 40 days, and Seal 2 in 100.
    private const string Records = """
        part,age (days),status
        Belt,2,F
        Belt,5,F
        Belt,8,F
        Belt,10,F
        Belt,15,S
        Seal,20,F
        Seal,30,F
        Seal,50,S
        Cover,90,S
        """;

    private const string Rest = "\nphase P { duration 120 h; fails when A }\nmission M = seq_or(P)\n";
    private const string Belt = "exponential(from: \"data/r.csv\", group: \"Belt\")";

    private readonly Scratch scratch = new();

    private string Table => scratch.Write("data/r.csv", Records);

    public void Dispose() => scratch.Dispose();

    [Test]
    public void EachGroupIsFittedAndTheJsonIsDescribedInFull()
    {
        Shell shell = Shell.Run("fit", Table, "--format", "json");
        JsonArray groups = shell.Json["groups"]!.AsArray();
        JsonNode fit = groups[0]!["fits"]!.AsArray().Single(each => (string)each!["name"]! == "exponential")!;
        Assert.That(Schemas.ClosedResult.Accepts(shell.Json), shell.Output);
        Assert.That(groups.Select(group => group!["fits"]!.AsArray().Count), Is.EqualTo([4, 4, 0]));
        Assert.That(groups[0]!["fits"]!.AsArray().Select(each => (double)each!["aicc"]!), Is.Ordered);
        Assert.That((double)fit["mean"]!["value"]!, Is.EqualTo(10).Within(1e-6));
        Assert.That((shell.Code, (string)shell.Json["unit"]!), Is.EqualTo((0, "day")));
        Assert.That(shell.Error, Does.Contain("warning PMS0712: 'Cover'"));
    }

    [TestCase("--group Cover", "PMS0701: 'Cover': An exponential fit needs at least 1 failure")]
    [TestCase("--group cover --distribution weibull", "needs at least 2 failures")]
    [TestCase("--group Bolt", "Did you mean 'Belt'?")]
    [TestCase("--distribution weibul", "Did you mean 'weibull'?")]
    [TestCase("--confidence 0", "confidence")]
    [TestCase("--sheet A", "has no sheets")]
    public void WhatCannotBeFittedIsAnError(string options, string says)
    {
        Shell shell = Shell.Run(["fit", Table, .. options.Split(' ')]);
        Assert.That((shell.Code, shell.Output), Is.EqualTo((2, "")));
        Assert.That(shell.Error, Does.Contain(says));
    }

    [Test]
    public void NoResultOverwritesTheRecords()
    {
        string mission = Mission($"component A {{ life {Belt} }}");
        Assert.That(Shell.Run("fit", Table, "--format", "csv", "--output", Table).Code, Is.EqualTo(2));
        Assert.That(
            Shell.Run("run", mission, "--format", "csv", "--output", scratch["data/r.csv"]).Code,
            Is.EqualTo(2));
        Assert.That(File.ReadAllText(scratch["data/r.csv"]), Is.EqualTo(Records));
    }

    [Test]
    public void TheReportHasItsChartsAndKeepsNamesAsText()
    {
        string table = scratch.Write("r.csv", Records.Replace("Belt", "<b>elt"));
        Shell.Run("fit", table, "--group", "<b>elt", "--report", scratch["r.html"]);
        Assert.That(
            File.ReadAllText(scratch["r.html"]),
            Does.Contain("on Weibull paper").And.Contain("over the Kaplan-Meier")
                .And.Contain("life exponential(mean: 10 day)")
                .And.Contain("cannot tell a part that wears").And.Not.Contain("<b>"));
    }

    [Test]
    public void BothLinesToPasteGiveTheSameMission(
        [Values("exponential", "weibull", "lognormal", "gamma")] string family)
    {
        string[] hashes =
        [
            .. from line in Shell.Run("fit", Table, "--group", "Belt", "--distribution", family).Output.Split('\n')
               where line.StartsWith("  life ", StringComparison.Ordinal)
               let mission = scratch.Write("data/m.pms", $"component A {{ {line} }}{Rest}")
               select (string)Shell.Run("run", mission, "--engine", "exact", "--format", "json").Json["hash"]!,
        ];
        Assert.That(hashes, Has.Length.EqualTo(2).And.All.EqualTo(hashes[0]));
    }

    [TestCase($"component A {{ life {Belt} }}")]
    [TestCase($"unit min\ncomponent A {{ life {Belt} }}")]
    [TestCase("include \"data/bare.pms\"")]
    [TestCase("components from \"data/parts.csv\"")]
    [TestCase($"template T(law) {{ component C {{ life law }}; fails when C }}\npart A = T(law: {Belt})")]
    [TestCase(
        "template T(kind) { component C { life exponential(from: \"data/r.csv\", group: kind) }; fails when C }\n"
        + "part A = T(kind: \"Belt\")")]
    public void ALifeIsTheFitWhereverItIsWritten(string text)
    {
        scratch.Write("data/bare.csv", "time\n4\n16");
        scratch.Write("data/bare.pms", "unit day\ncomponent A { life exponential(from: \"bare.csv\") }");
        scratch.Write("data/parts.csv", "name;life\nA;exponential(from: \"r.csv\", group: \"Belt\")");
        Assert.That(
            MissionFile.Load(Mission(text)).Run(new() { Engine = "exact" }).Reliability.Value,
            Is.EqualTo(Math.Exp(-0.5)).Within(1e-9));
    }

    [TestCase("weibull(from: \"data/r.csv\")", "m.pms:1:34: error PMS0207")]
    [TestCase("weibull(from: \"data/r.csv\", group: \"Cover\")", "m.pms:1:55: error PMS0701")]
    [TestCase("weibull(from: \"data/absent.csv\")", "m.pms:1:34: error PMS0001")]
    [TestCase("weibull(from: \"km.csv\")", "counts in km")]
    [TestCase("weibull(from: \"bad.csv\")", "bad.csv:3:1: error PMS0105")]
    [TestCase("weibull(from: 5)", "double quotes")]
    [TestCase("weibull(from: \"km.csv\", shape: 2)", "PMS0303")]
    [TestCase("normal(from: \"km.csv\")", "PMS0303")]
    public void AFaultIsReportedAtItsPlace(string life, string says)
    {
        scratch.Write("km.csv", "km\n4\n16");
        scratch.Write("bad.csv", "time\n4\nsoon");
        Shell shell = Shell.Run("check", Mission($"component A {{ life {life} }}"));
        Assert.That(
            (shell.Code, shell.Error.Contains(says, StringComparison.Ordinal)),
            Is.EqualTo((2, true)),
            shell.Error);
    }

    // The reliability of two belts is exp(-10 days x rate), so its percentiles are those of the rate's 90% interval.
    // Were each belt drawn on its own, they would be nearer.
    [Test]
    public void AllUsesOfOneFitShareEachDraw()
    {
        string again = Belt.Replace("data/", "data/../data/");
        string mission = Mission($"component B {{ life {Belt} }}\ncomponent C {{ life {again} }}\ngate A = B or C");
        JsonNode spread = Shell.Run("run", mission, "--engine", "exact", "--uncertainty", "300", "--format", "json")
            .Json["uncertainty"]!["measures"]!["reliability"]!;
        double Deviance(string percent) =>
            -Math.Log((double)spread[percent]!["value"]!) is var ratio ? 8 * (ratio - 1 - Math.Log(ratio)) : 0;
        Assert.That(new[] { Deviance("p5"), Deviance("p95") }, Is.All.EqualTo(2.7055).Within(0.15));
        Assert.That(
            spread["drivers"]!.AsArray().Select(driver => (string)driver!["parameter"]!),
            Is.EqualTo(["Belt.mean"]));
    }

    [Test]
    public void ShardsCarryTheRecords()
    {
        string mission = Mission($"component A {{ life {Belt.Replace("exponential", "weibull")} }}");
        string[] command = ["run", mission, "--engine", "events", "--trials", "2000", "--uncertainty", "20"];
        Shell whole = Shell.Run(command);
        Shell.Run([.. command, "--shard", "1/2", "--output", scratch["1.shard"]]);
        Shell.Run([.. command, "--shard", "2/2", "--output", scratch["2.shard"]]);
        File.Delete(scratch["data/r.csv"]);
        Shell merged = Shell.Run("merge", scratch["1.shard"], scratch["2.shard"]);
        Assert.That((merged.Code, merged.Output), Is.EqualTo((0, whole.Output)), merged.Error);
    }

    // The second leaves the estimate as it was, and narrows its spread.
    [TestCase("Belt,40,S", "rate")]
    [TestCase("Belt,10,F", "5 failures")]
    public void NewRecordsShowAsAChangeOfTheSnapshot(string row, string says)
    {
        string mission = Mission($"component A {{ life {Belt} }}");
        Shell.Run("test", mission, "--update", "--trials", "1000");
        Assert.That(Shell.Run("test", mission, "--trials", "1000").Code, Is.Zero);
        scratch.Write("data/r.csv", $"{Records}\n{row}");
        Shell changed = Shell.Run("test", mission, "--trials", "1000");
        Assert.That(
            (changed.Code, changed.Output.Contains(says, StringComparison.Ordinal)),
            Is.EqualTo((1, true)),
            changed.Output);
    }

    [Test]
    public void ShowFormatAndConvertKeepTheFit()
    {
        string mission = Mission("component A { life exponential( from:\"data/r.csv\",group:\"Belt\" ) }");
        Shell.Run("fmt", mission);
        Shell.Run("convert", mission, scratch["data/copy.pms"]);
        Assert.That(File.ReadAllText(mission), Does.Contain(Belt));
        Assert.That(File.ReadAllText(scratch["data/copy.pms"]), Does.Contain("from: \"r.csv\""));
        Assert.That(
            Shell.Run("show", mission).Output,
            Does.Match(@"Belt +r.csv +4 failures and 1 suspension +exponential\(mean: 10 day\)"));
    }

    [Test]
    public void TheEditorShowsTheFitAndOffersItsArguments()
    {
        string path = Mission($"component A {{ life {Belt} }}");
        var source = new SourceText(path, File.ReadAllText(path));
        var analysis = new Analysis(source, new Dictionary<string, SourceText>());
        int At(string text) => source.Text.IndexOf(text, StringComparison.Ordinal);
        Assert.That(
            new[] { At("exponential"), At("r.csv"), At("A {") }
                .Select(at => Hovers.At(analysis, source, at)!.Contents.Value),
            Is.All.Contains("exponential(mean: 10 day)").And.All.Contains("rate 0.1 ("));
        Assert.That(
            Completions.At(analysis, source, At("from")).Select(item => item.Label),
            Is.SupersetOf(["rate:", "from:", "group:", "sheet:"]));
    }

    [Test]
    public void AFitIsAStepOfAStudy()
    {
        Mission($"component A {{ life {Belt} }}");
        string study = scratch.Write(
            "s.yaml",
            "mission: m.pms\ndefaults: { trials: 100 }\nsteps:\n"
            + "- fit: { table: data/r.csv, group: Seal, distribution: [weibull, gamma] }\n- run: {}");
        Assert.That(Shell.Run("study", study).Code, Is.Zero);
        Assert.That(
            File.ReadAllText(scratch["s-results/1-fit.json"]),
            Is.EqualTo(
                Shell.Run("fit", Table, "--group", "Seal", "--distribution", "weibull,gamma", "--format", "json")
                    .Output));
    }

    [Test]
    public void TheLibraryFitsAndBuildsOnAFit()
    {
        LifeFit fit = LifeData.Fit(Table, new() { Group = "Seal", Distributions = ["exponential"] }).Groups[0].Fits[0];
        static double Reliability(RandomTime life) => new MissionBuilder("M")
            .Component("A", settings => settings.Life(life))
            .Phase("P", settings => settings.Duration(1200).FailsWhen("A"))
            .Build("P")
            .Run(new() { Engine = "exact" }).Reliability.Value;
        Assert.That(
            new[] { Reliability(fit.ToString()), Reliability(RandomTime.Fitted("exponential", Table, "Seal")) },
            Is.All.EqualTo(Math.Exp(-1)).Within(1e-9));
    }

    private string Mission(string components)
    {
        _ = Table;
        return scratch.Write("m.pms", components + Rest);
    }
}
