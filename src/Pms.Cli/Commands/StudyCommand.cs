using System.CommandLine;
using Pms.Model;
using Pms.Reports;
using Pms.Studies;

namespace Pms.Cli;

internal static class StudyCommand
{
    public static Command Create(Terminal terminal)
    {
        var options = new Options();
        var file = new Argument<string>("FILE") { Description = "A study (.yaml); - for standard input." };
        Option<string> output = Options.Text("--output", "FOLDER", "Where to write, in place of the study's own folder.");
        var check = new Option<bool>("--check") { Description = "Check the study and its missions, and run nothing." };
        return CommandLine.Define("study", "Run a saved list of runs, comparisons, sweeps and searches.", [file, output, check, options.Report], parsed =>
        {
            Dictionary<string, (Evaluation Evaluation, Command Command)> commands = Evaluation.All.ToDictionary(each => each.Name, each => (each, each.ToCommand(terminal)));
            var diagnostics = new DiagnosticList();
            SourceText source = parsed.GetRequiredValue(file) is var path && path == InputFile.StandardInput ? new("stdin", InputFile.Text(path).Text) : InputFile.Text(path);
            Study study = Study.Read(source, commands.ToDictionary(pair => pair.Key, pair => pair.Value.Command.Options.Select(option => option.Name).ToArray()), Outcome.Formats, diagnostics);
            study = study with { Folder = OptionValue.FileName(parsed, output) ?? study.Folder };
            string[] written = [.. study.Steps.SelectMany(step => step.Formats.Distinct(), (step, format) => PathOf(study, step, format)), .. options.Written(parsed)];
            Func<Outcome>?[] work = Destinations.Sparing(() => study.Steps.Select(step => Prepare(step, commands[step.Command], terminal with { Gathered = diagnostics })).ToArray(), written);
            diagnostics.ThrowIfErrors();
            terminal.Report(diagnostics.InOrder());
            options.WarnOfNames(parsed, terminal);
            if (parsed.GetValue(check))
            {
                return ExitCode.Done;
            }

            // The page may be meant for the folder, so that is made first.
            OutputFile.MakeFolder(study.Folder);
            Destinations.Check(written);
            List<(string Name, Lazy<Document> Page)> pages = [];
            ExitCode code = Run(study, work!, terminal, pages);
            options.Publish(parsed, _ => Document.Of($"Study {Path.GetFileNameWithoutExtension(source.Path)}", [.. pages.Select(each => (each.Name, each.Page.Value))]));
            return code;
        });
    }

    private static Func<Outcome>? Prepare(StudyStep step, (Evaluation Evaluation, Command Command) command, Terminal terminal)
    {
        try
        {
            string[] arguments = [.. step.Missions.Select(mission => mission.Value), .. step.Options.Select(option => $"{option.Name}={option.Value}")];
            ParseResult parsed = CommandLine.Parse(command.Command, arguments);
            return parsed.Errors is [var error, ..] ? throw new MissionException(Code.BadOption, error.Message) : command.Evaluation.Prepare(parsed, terminal);
        }
        catch (MissionException fault)
        {
            terminal.Report(fault.Diagnostics.Select(step.Locate));
            return null;
        }
    }

    private static string PathOf(Study study, StudyStep step, string format) => Path.Combine(study.Folder, $"{step.Name}.{(format == "text" ? "txt" : format)}");

    private static ExitCode Run(Study study, Func<Outcome>[] work, Terminal terminal, List<(string Name, Lazy<Document> Page)> pages)
    {
        ExitCode worst = ExitCode.Done;
        foreach ((StudyStep step, Func<Outcome> run) in study.Steps.Zip(work))
        {
            // An interrupted step writes nothing, so that it cannot replace a whole result with a part.
            Outcome outcome = run();
            terminal.Interruption.ThrowIfCancellationRequested();
            var page = new Lazy<Document>(outcome.Page);
            pages.Add((step.Name, page));
            outcome = outcome with { Page = () => page.Value };
            List<(string Format, string Text)> files = [.. step.Formats.Select(format => (format, outcome.In(format)))];
            terminal.Interruption.ThrowIfCancellationRequested();
            files.ForEach(file => terminal.Deliver(file.Text, PathOf(study, step, file.Format)));
            terminal.Output.Write(Printable.Line($"{step.Name}: {string.Join(", ", step.Formats.Select(format => PathOf(study, step, format)))}") + $"\n  {outcome.Text().Split("\n\n")[1].ReplaceLineEndings("\n  ")}\n");
            worst = (ExitCode)Math.Max((int)worst, (int)outcome.Code(terminal));
        }

        return worst;
    }
}
