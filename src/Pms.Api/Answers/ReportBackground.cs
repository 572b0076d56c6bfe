using Pms.Engines.Cuts;
using Pms.Engines.Diagrams;
using Pms.Engines.Events;
using Pms.Engines.StateMachine;
using Pms.Engines.Statistics;
using Pms.Model.Diagnostics;
using Pms.Model.Plans;
using Pms.Model.Results;
using Pms.Reports.Html;

namespace Pms.Api.Answers;

/// <summary>
/// Finds the leading cuts, a failed trial and the course of operations for the report of a run. None was asked for,
/// so each gives up after a second or two. Work is counted and not timed, so that every machine writes the same page.
/// </summary>
internal static class ReportBackground
{
    private const int LeadingCuts = 10;
    private const int SearchedTrials = 200_000;
    private const long MostBytes = 256L << 20;
    private const long MostStepsForCuts = 60_000_000;
    private const long MostChangesForTrial = 25_000_000;

    // A trace shows no more of a trial than this.
    private const int LongestTrial = 10_000;

    public static Background Of(Result result, RunOptions options, CancellationToken interruption)
    {
        (CutReport? cuts, string? whyNoCuts) = Cuts(result, options, interruption);
        if (result.Plan.EventTree is not null)
        {
            return new(cuts, whyNoCuts, Failure: null, WhyNoFailure: null);
        }

        (Trace? trace, string? whyNoTrace) = FailedTrial(result.Plan, options, interruption);
        return new(cuts, whyNoCuts, trace, whyNoTrace) { Operations = Operations(result, options, interruption) };
    }

    public static OperationSample? Operations(Result result, RunOptions options, CancellationToken interruption)
    {
        Plan plan = result.Plan;
        bool isShown = !result.IsDeclined && (plan.HasOutput || plan.Strategy.NamedCrews.Count > 0);
        long trials = result.Trials > 0 && !plan.AsksSteadyState ? result.Trials : OperationSampler.MostTrials;
        return isShown ? UnlessStopped(() => OperationSampler.Run(plan, trials, options, interruption)) : null;
    }

    private static (CutReport?, string? WhyNot) Cuts(Result result, RunOptions options, CancellationToken interruption)
    {
        if (result.IsDeclined)
        {
            return (null, "They are left out, since their probabilities have no intervals. 'pms cuts' gives them.");
        }

        Plan plan = result.Plan;
        if (plan is { EventTree: not null, Risk: null })
        {
            return (null, "Each sequence has its own, which --risk NAME brings here.");
        }

        long bytes = Math.Min(options.MemoryBudget, MostBytes);
        var budget = new Budget(bytes, "", interruption) { StepsLeft = MostStepsForCuts };
        CutReport Search(Plan searched) => CutAnalysis.OfWholeMission(searched, new(LeadingCuts), budget);
        CutReport? cuts = UnlessStopped(() => plan.EventTree is null ? Search(plan) : SequenceCuts.Of(plan, Search));
        string whyNot = interruption.IsCancellationRequested
            ? "The search for the cuts was interrupted. 'pms cuts' gives them."
            : "A short search did not find the cuts. 'pms cuts' goes on for longer, or says why it cannot.";
        return (cuts, cuts is null ? whyNot : null);
    }

    private static (Trace?, string? WhyNot) FailedTrial(Plan plan, RunOptions options, CancellationToken interruption)
    {
        long searched = 0;
        Trace? trace = UnlessStopped(() => HasFailure(plan, options.Seed, ref searched, interruption)
            ? Tracer.Run(plan, searched, options, interruption)
            : null);
        string sought = plan.RiskName is { } risk ? $"none with the outcome {risk}" : "no failure";
        string whyNot = interruption.IsCancellationRequested
            ? "The search for a failed trial was interrupted. 'pms trace' gives one."
            : $"A short search of {Printable.Count(searched)} trials of the events engine found {sought}. "
                + "'pms trace' goes on for longer.";
        return (trace, trace is null ? whyNot : null);
    }

    /// <summary>Counts the trials up to the first that has the risk, or else until it gives up.</summary>
    private static bool HasFailure(Plan plan, long seed, ref long trials, CancellationToken interruption)
    {
        var work = new ChangeCounter(plan);
        var layout = new Layout(plan, new([]), blockSize: 1);
        var simulator = new Simulator(new Wiring(plan), layout, seed, work) { StopAfter = LongestTrial };

        // Each trial begins by putting everything back.
        while (trials < SearchedTrials && work.Changes + trials * SizeOf(plan) < MostChangesForTrial)
        {
            interruption.ThrowIfCancellationRequested();
            simulator.Run(trials++, 1, CancellationToken.None);
            if (simulator.Outcomes[layout.RiskColumn][0] > 0)
            {
                return true;
            }
        }

        return false;
    }

    private static int SizeOf(Plan plan) =>
        plan.Events.Count + plan.Stoppages.Count + plan.Strategy.Tasks.Count + plan.Strategy.NamedCrews.Count;

    private static T? UnlessStopped<T>(Func<T?> search)
        where T : class
    {
        try
        {
            return search();
        }
        catch (Exception fault) when (fault is OperationCanceledException or MissionException)
        {
            return null;
        }
    }

    private sealed class ChangeCounter(Plan plan) : IObserver
    {
        // A change of phase may visit every event several times, however few notices come of it.
        private readonly int costOfPhase = 4 * SizeOf(plan);

        public long Changes { get; private set; }

        public void Stepped(
            double time, ReadOnlySpan<Stimulus> stimuli, ReadOnlySpan<Notice> notices, Machine machine) =>
            Changes += notices.Length + (stimuli is [{ Kind: StimulusKind.Phase }] ? costOfPhase : stimuli.Length);

        public void Noted(double time, string what) => Changes++;
    }
}
