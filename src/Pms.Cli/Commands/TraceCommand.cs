using System.CommandLine;
using Pms.Engines;
using Pms.Formats;
using Pms.Model;
using Pms.Reports;

namespace Pms.Cli;

internal static class TraceCommand
{
    public static Command Create(Terminal terminal)
    {
        var options = new Options();
        Option<string> trial = Options.Text("--trial", "N", "The trial to show, from 1. Default: the first that fails.");
        options.Trials.Description = "How many trials to search for one that fails. Default: 1e6.";
        Option[] own = [options.Strategy, trial, options.Trials, options.Seed, options.Format, options.Output, options.Report];
        return CommandLine.Define("trace", "Show one trial, event by event.", [options.File, .. own, .. options.ForLoading], parsed =>
        {
            RunOptions run = options.ToRunOptions(parsed);
            Func<Trace, string> write = options.Writer<Trace>(parsed, TraceText.Of, TraceData.Json, TraceData.Csv);
            string? output = options.CheckedOutput(parsed);
            options.WarnOfNames(parsed, terminal);
            Trace trace = Tracer.Run(options.Load(parsed, terminal).Bind(run), OptionValue.Count(parsed, trial), run, terminal.Interruption);
            terminal.Deliver(write(trace), output);
            options.Publish(parsed, command => Report.Of(trace, command));
            return ExitCode.Done;
        });
    }
}
