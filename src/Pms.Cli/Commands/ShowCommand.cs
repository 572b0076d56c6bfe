using System.CommandLine;
using Pms.Engines;
using Pms.Model;
using Pms.Reports;

namespace Pms.Cli;

internal static class ShowCommand
{
    public static Command Create(Terminal terminal)
    {
        var options = new Options();
        options.Strategy.Description = "Show only this strategy.";
        return CommandLine.Define("show", "Show the mission as it was understood, with each component's mode in each phase and the single points of failure.", [options.File, options.Strategy, .. options.ForLoading, options.Output], parsed =>
        {
            RunOptions run = options.ToRunOptions(parsed);
            string? output = options.CheckedOutput(parsed);
            options.WarnOfNames(parsed, terminal);
            Mission mission = options.Load(parsed, terminal);
            IEnumerable<string> strategies = run.Strategy is null ? mission.Strategies : [run.Strategy];
            Plan[] plans = [.. strategies.Select(strategy => mission.Bind(run with { Strategy = strategy }))];
            terminal.Deliver(PlanText.Of(plans) + CutText.SinglePoints(plans[0], SinglePoints.Of(plans[0])), output);
            return ExitCode.Done;
        });
    }
}
