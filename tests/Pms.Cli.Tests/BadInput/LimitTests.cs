using System.Text;
using Pms.Api.Requests;

namespace Pms.Cli.Tests;

/// <summary>
/// Just past a limit, the answer names it. All that is allocated on the way, the garbage included, would fit in 1 GB.
/// </summary>
public class LimitTests
{
    private const string Rest = "\nphase P { duration 1; fails when any(A) }\nmission M = seq_or(P)\n";
    private const string One = "component A { life 1 }";
    private const string TooMany = "1,000,000 events";

    private static IEnumerable<TestCaseData> Cases =>
    [
        Case("m.pms", TooMany, () => Many(1_000_001, i => i % 2 == 0 ? "gate G\n" : "component C{}")),
        Case("m.pms", TooMany, () => "component A[1000001] { life 1 }" + Rest),
        Case("m.pms", TooMany, () => Many(5100, i => $"gate G{i}={Many(199, _ => "not ")}C{i}\n")),
        Case("m.pms", "100,000 passes", () => "component A { life 1 }" + Rest.Replace("(P)", "(P, repeat(1000, repeat(100, P)))", StringComparison.Ordinal)),
        Case("m.pms", "20,000,000 events", () => "component A[5000] { life 1; needs any(B) }\ncomponent B[5000] { life 1 }" + Rest),
        Case("m.pms", "1,000 strategies", () => "component A { life 1 }" + Rest + Many(1001, i => $"strategy s{i} {{}}\n")),
        Case("m.pms", "1,000,000 statements", () => Many(1_000_001, _ => "param x\n")),
        Case("m.pms", "10,000 stoppages", () => OneOver(i => $"stoppage S{i} {{ after 1; lasts 1 }}") + One + Rest),
        Case("m.pms", "10,000 outcome lines", () => OneOver(i => $"outcome O{i} = loss") + One + Rest),
        Case("m.pms", "10,000 paths that", () => OneOver(i => $"path X{i} = seq_or(P) rejoins") + One + Rest),
        Case("m.pms", "10,000 states", () => $"component A {{ life 1; {OneOver(i => $"state S{i} after 1")} }}" + Rest),
        Case("m.pms", "10,000 lines of", () => $"phase Q {{ {OneOver(_ => "leave when A")} }}\n" + One + Rest),
        Case("m.pms", "10,000 counts", () => $"phase Q {{ output {OneOver(_ => "up(A) +")} 1 }}\n" + One + Rest),
        Case("m.pms", "1,000,000,000 parts", () => One + Rest + "strategy s { stock A = 1e12 holding 1 / h }"),
        Case("m.dft", TooMany, () => Many(1_000_001, _ => "A;")),
        Case("m.dft", TooMany, () => "toplevel G; G or A; A lambda=1 repl=1000001;"),
        Case(
            "m.dft",
            "200 levels",
            () => "toplevel A; A lambda=" + new string('(', 201) + "1" + new string(')', 201) + ";"),
        Case("m.xml", TooMany, () => OpenPsa(Many(1_000_001, _ => "<define-gate/>"))),
        Case("m.xml", TooMany, () => OpenPsa($"<define-gate name='T'><or>{Many(2, g => $"<event name='B{g}_0'/>")}</or></define-gate>" + Many(2, g => Group(g, 19)))),
        Case("m.xml", "10,000 attributes", () => OpenPsa($"<label{Many(10_001, i => $" a{i}=''")}/>")),
        Case("m.xml", "undeclared entity", () => $"<!DOCTYPE a [<!ENTITY a0 'ha'>{Many(12, i => $"<!ENTITY a{i + 1} '{Many(10, _ => $"&a{i};")}'>")}]>" + OpenPsa("<label>&a12;</label>")),
        Case("parts.csv", TooMany, () => "name\n" + Many(1_000_001, _ => "A\n")),
        Case("parts.csv", TooMany, () => "name,rate,qty\nA,1,1000001"),
        Case("parts.csv", "16,384 cells", () => "name" + Many(16_384, _ => ",1")),
        Case("parts.xlsx", "200 levels", () => Many(201, _ => "<a>") + Many(201, _ => "</a>")),
        Case("parts.xlsx", "16,384 cells", () => $"<sheetData><row>{Many(16_385, _ => "<c/>")}</row></sheetData>"),
        Case("parts.xlsx", "100,000,000 cells", () => "<sheetData><row r='1048576'><c r='XFD1048576'><v>1</v></c></row></sheetData>"),
        Case("parts.xlsx", "1,048,576 rows", () => "<sheetData><row r='2147483647'><c><v>1</v></c></row><row><c><v>1</v></c></row></sheetData>"),
        Case("study.yaml", "200 levels", () => new string('[', 202) + new string(']', 202)),
        Case(
            "study.yaml",
            "1,000,000 values",
            () => "a0: &a0 [x]\n" + Many(12, i => $"a{i + 1}: &a{i + 1} [{Many(9, _ => $"*a{i},")}]\n")),
        Case(
            "study.yaml",
            "1,000,000 values",
            () => $"steps: [&a {new string('1', 100_000)}{Many(1000, _ => ", *a")}]"),
        Case("study.yaml", "1,000,000 values", () => $"defaults: {{ at: [{Many(1001, _ => "1,")}] }}\nsteps: [{Many(1000, _ => "run: {},")}]"),
        Case("study.yaml", "10,000 steps", () => $"steps: [&a {{ run: {{}} }}{Many(10_000, _ => ", *a")}]"),
    ];

    [TestCaseSource(nameof(Cases))]
    public void WhatIsPastALimitIsRefusedByItsName(string name, string limit, Func<string> text)
    {
        using var scratch = new Scratch();
        scratch.Write(name, name == "parts.xlsx" ? Workbooks.Xlsx(text()) : Encoding.UTF8.GetBytes(text()));
        AssertRefused(scratch, name, limit);
    }

    [TestCase("m.pms")]
    [TestCase("m.dft")]
    [TestCase("m.xml")]
    [TestCase("parts.csv")]
    [TestCase("study.yaml")]
    public void AFileMayHave64MB(string name)
    {
        using var scratch = new Scratch();
        Sparse(scratch[name], (64 << 20) + 1);
        AssertRefused(scratch, name, "64 MB");
    }

    [Test]
    [Platform(Exclude = "Win")]
    public void AStreamWithoutAnEndIsCutOff()
    {
        using var scratch = new Scratch();
        File.CreateSymbolicLink(scratch["m.pms"], "/dev/zero");
        AssertRefused(scratch, "m.pms", "64 MB");
    }

    [Test]
    public void IncludedFilesCountTogether()
    {
        using var scratch = new Scratch();
        Sparse(scratch["large.pms"], (64 << 20) - 10);
        scratch.Write("m.pms", "include \"large.pms\"");
        AssertRefused(scratch, "m.pms", "add up to more than 64 MB");

        scratch.Write("many.pms", "component A" + Many(999_999, _ => ",\nC"));
        scratch.Write("m.pms", "gate G = A\ninclude \"many.pms\"");
        AssertRefused(scratch, "m.pms", TooMany);

        Enumerable.Range(0, 202).ToList().ForEach(i =>
            scratch.Write($"{i}.pms", i == 201 ? "component A { life 1 }" + Rest : $"include \"{i + 1}.pms\""));
        AssertRefused(scratch, "0.pms", "200 levels");
        Assert.That(Shell.Run("check", scratch["1.pms"]).Code, Is.Zero);
    }

    // Each has as many pairs of events as would fill gigabytes.
    [TestCase("component A[20000] { life 1 }\nexclusive A")]
    [TestCase("component A[20000] { life 1 }\nin_order A")]
    [TestCase("component A[20000] { life 1; start_failure 0.1 }")]
    public void WhatIsBelowTheLimitsTakesMemoryInProportionToItsSize(string text) =>
        Assert.That(
            Allocated(() =>
                MissionFile.Parse(text + Rest.Replace("(P)", "(repeat(100000, P))", StringComparison.Ordinal))),
            Is.LessThan(100 << 20));

    [Test]
    public void AChainOfGalileoGatesMayBeOfAnyLength() =>
        Assert.That(
            MissionFile.Parse(
                "toplevel G0; A lambda=1; G20000 lambda=1;" + Many(20_000, i => $"G{i} or G{i + 1} A;"),
                "m.dft")
                .Bind(new())
                .Events.Gates,
            Has.Length.EqualTo(20_000));

    private static TestCaseData Case(
        string name,
        string limit,
        Func<string> text,
        [System.Runtime.CompilerServices.CallerLineNumber] int line = 0) =>
        new TestCaseData(name, limit, text).SetArgDisplayNames(name, limit, $"line {line}");

    private static string Many(int count, Func<int, string> piece) =>
        string.Concat(Enumerable.Range(0, count).Select(piece));

    private static string OneOver(Func<int, string> line) => Many(10_001, i => line(i) + "\n");

    private static string OpenPsa(string definitions) =>
        $"<opsa-mef><define-fault-tree name='F'>{definitions}</define-fault-tree></opsa-mef>";

    private static string Group(int g, int members) =>
        $"<define-CCF-group name='K{g}' model='alpha-factor'><members>{Many(members, i => $"<basic-event name='B{g}_{i}'/>")}</members>"
            + $"<distribution><float value='0.1'/></distribution><factors>{Many(members, _ => "<factor><float value='0.05'/></factor>")}</factors></define-CCF-group>";

    private static void Sparse(string path, long length)
    {
        using FileStream file = File.Create(path);
        file.SetLength(length);
    }

    private static long Allocated(Action work)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        work();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    private static void AssertRefused(Scratch scratch, string name, string limit)
    {
        string path = name.StartsWith("parts", StringComparison.Ordinal)
            ? scratch.Write("m.pms", $"components from \"{name}\"" + Rest)
            : scratch[name];
        Shell shell = null!;
        long bytes = Allocated(() => shell = name == "study.yaml"
            ? Shell.Run("study", "--check", path)
            : Shell.Run("check", path));
        Assert.That(
            (shell.Code, shell.Error.Contains(limit, StringComparison.Ordinal)),
            Is.EqualTo((2, true)),
            shell.Error);
        Assert.That(bytes, Is.LessThan(1 << 30));
    }
}
