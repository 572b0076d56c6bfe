using System.CommandLine;
using Pms.Reports;

namespace Pms.Cli;

/// <summary>What a command found, ready to be written in any format.</summary>
internal sealed record Outcome(Func<string> Text, Func<string> Json, Func<string> Csv, bool IsPartial, bool IsMissed = false)
{
    public static readonly string[] Formats = ["text", "json", "csv", "html"];

    public required Func<Document> Page { get; init; }

    public string In(string format) => (format switch { "json" => Json, "csv" => Csv, "html" => () => Page().ToString(), _ => Text })();

    public ExitCode Code(Terminal terminal) => IsPartial || !IsMissed ? terminal.CodeFor(IsPartial) : ExitCode.TestFailed;
}

/// <summary>
/// A command that evaluates a mission. It first checks all that it was given, and returns the work to be done,
/// so that a study can check every step before it runs one.
/// </summary>
internal sealed record Evaluation(string Name, string Description, Options Options, Option[] Own, Func<ParseResult, Terminal, Func<Outcome>> Prepare)
{
    public static Evaluation[] All => [RunCommand.Create(), CompareCommand.Create(), SweepCommand.Create(), FindCommand.Create()];

    public Command ToCommand(Terminal terminal) => CommandLine.Define(Name, Description, [Options.File, .. Own, .. Options.ForLoading, .. Options.ForSampling], parsed =>
    {
        Func<Outcome, string> write = Options.Writer<Outcome>(parsed, outcome => outcome.Text(), outcome => outcome.Json(), outcome => outcome.Csv());
        string? output = Options.CheckedOutput(parsed);
        Options.WarnOfNames(parsed, terminal);
        Outcome outcome = Prepare(parsed, terminal)();
        terminal.Deliver(write(outcome), output);
        Options.Publish(parsed, _ => outcome.Page());
        return outcome.Code(terminal);
    });
}
