using Pms.Engines;
using Pms.Model.Diagnostics;

namespace Pms.Api.OptionReading;

/// <summary>The options that several commands share. A command may give one a description of its own.</summary>
internal static class CommonOptions
{
    public static readonly NamedOption Strategy =
        new("--strategy", "NAME", "The strategy. Default: the mission's first.");

    public static readonly NamedOption Set =
        NamedOption.Repeated("--set", "NAME=VALUE", "Give a parameter another value. May be repeated.");

    public static readonly NamedOption Time =
        new("--time", "T", "The length of the mission that a fault tree becomes.");

    public static readonly NamedOption Top = NamedOption.Repeated(
        "--top", "NAME", "The initiating event or the gate of an Open-PSA model. Default: the only one at the top.");

    public static readonly NamedOption Memory =
        new("--memory", "SIZE", "The memory for exact solving, or a search for cuts or a plan. Default: 2GB.");

    public static readonly NamedOption Risk =
        new("--risk", "NAME", "The outcome to take as the risk. Default: the mission's failure.");

    public static readonly NamedOption Engine =
        new("--engine", "NAME", $"{Printable.List(EngineChoice.Names, "or")}. Default: auto.");

    public static readonly NamedOption Trials = new("--trials", "N", "How many trials to run. Default: 1e6.");

    public static readonly NamedOption Precision =
        new("--precision", "P", "Run until the main measure's interval has this relative half-width, such as 1%.");

    public static readonly NamedOption MaxTrials =
        new("--max-trials", "N", "Where --precision gives up. Default: 1e9.");

    public static readonly NamedOption Seed = new("--seed", "N", "The seed of the random stream. Default: 1.");

    public static readonly NamedOption Threads =
        new("--threads", "N", "Default: all cores. The result does not depend on it.");

    public static readonly NamedOption Confidence =
        new("--confidence", "P", "The confidence of the intervals. Default: 95%.");

    public static readonly NamedOption At = new("--at", "T,T,...", "The times at which to report the curve.");

    public static readonly NamedOption Format = new("--format", "text|json|csv", "Default: text.");

    public static readonly NamedOption Output = new("--output", "PATH", "Write the result to this file.");

    public static readonly NamedOption Report =
        new("--report", "PAGE.html", "Also write a page with charts and the fault tree, which needs no network.");

    public static readonly NamedOption TrialsOutput = new(
        "--trials-output", "FILE.csv", "Also write a row for each trial: its result, end, down time, cost and causes.");

    public static readonly NamedOption[] ForLoading = [Set, Time, Top];

    public static readonly NamedOption[] ForSampling =
        [Risk, Engine, Trials, Precision, MaxTrials, Seed, Threads, Confidence, Memory, At];

    /// <summary>These say how a result is written.</summary>
    public static readonly NamedOption[] ForWriting = [Format, Output, Report];

    /// <summary>These change how a result is delivered, and not what it is.</summary>
    public static readonly NamedOption[] Incidental = [Threads, TrialsOutput, .. ForWriting];
}
