using Pms.Engines.Diagrams;
using Pms.Engines.Exact;
using Pms.Engines.Rare;
using Pms.Engines.Sampling;
using Pms.Model.Diagnostics;
using Pms.Model.Plans;
using Pms.Studies.Varying;

namespace Pms.Studies.Optimizing;

/// <summary>
/// Runs the points of a search, exactly where that is quick and else on the same histories, and counts the work. A step
/// of work is about one change of state in a trial. The search goes by that count and never by the clock, so its course
/// does not depend on the machine or the threads.
/// </summary>
internal sealed class Evaluator(RunOptions options, bool maximizes, CancellationToken cancellation)
{
    /// <summary>What a search may take, unless it is asked for trials or a precision.</summary>
    public const double UsualWork = 2e8;

    // Binding and summing up. It also holds a search of the cheapest mission to some thousand points.
    private const double WorkOfPoint = 8e4;
    private const double WorkOfEvent = 300;

    // The pilot of a steady state, in histories; and what the rare engine's pilot and its weights take.
    private const int HistoriesOfPilot = 8;
    private const double WorkOfRarePilot = 5e6;
    private const double WorkOfRareChange = 8;
    private const double WorkOfVectorChange = 0.15;
    private const double MostChangesCounted = 1e6;

    // The points between two looks at what the exact engine has wasted.
    private const int BatchSize = 8;

    // Every point keeps its plan and its result until the search ends.
    private const int BytesPerEvent = 500;

    private readonly List<Point> tried = [];
    private readonly Lock largeSolution = new();
    private readonly int threads = options.Threads ?? Environment.ProcessorCount;

    // What attempts at exact solutions may still waste. It grows with the work that is of use.
    private double exactCredit = UsualWork / 16;
    private long eventsKept;

    /// <summary>The trials that a point gets at this stage of the search.</summary>
    public long Trials { get; set; }

    /// <summary>The steps within which an exact solution counts as quick.</summary>
    public double QuickSteps { get; init; }

    public double Work { get; private set; }

    /// <summary>The work at which this stage of the search is to end.</summary>
    public double MostWork { get; set; }

    /// <summary>The work at which all of it is expected to.</summary>
    public double Goal { get; set; } = UsualWork;

    public bool IsSpent => Work >= MostWork;

    /// <summary>In the order in which they were first run.</summary>
    public IReadOnlyList<Point> Tried => tried;

    public IEnumerable<Point> Usable => tried.Where(point => point.IsUsable);

    public CancellationToken Cancellation => cancellation;

    /// <summary>The best point of this stage.</summary>
    /// <exception cref="MissionException">No point is usable, and this is why.</exception>
    public Point Leader => BestOf(tried) ?? Usable.MaxBy(point => point.Reading!.Trials) ?? throw WhyNoneIsUsable();

    /// <summary>The best of those that have had this stage's trials, or null.</summary>
    public Point? BestOf(IEnumerable<Point> points) =>
        points.Where(point => point.IsUsable && point.HasHad(Trials)).MinBy(point => point.Reading!.Merit);

    public void Run(IEnumerable<Point> points) => Run(points, _ => Trials);

    /// <summary>Runs those that have not had so many trials.</summary>
    /// <exception cref="OperationCanceledException">The points that were finished keep their readings.</exception>
    public void Run(IEnumerable<Point> points, Func<Point, long> trialsOf)
    {
        (Point Point, long Trials)[] wanted = [.. points.Distinct().Select(point => (point, trialsOf(point)))];
        foreach (var batch in wanted.Where(each => !each.Point.HasHad(each.Trials)).Chunk(BatchSize))
        {
            cancellation.ThrowIfCancellationRequested();
            Array.ForEach(batch, each => Bind(each.Point));
            var spent = new Spending[batch.Length];
            int threadsEach = Math.Min(threads, (2 * threads - 1) / batch.Length + 1);
            RunOptions each = options with { Threads = threadsEach, IsRough = true };
            new Sampler<object>(
                () => this,
                (_, i, _) => spent[i] = RunOne(batch[i].Point, each with { Trials = batch[i].Trials }),
                blockSize: 1,
                options with { Progress = null },
                cancellation).Run(0, batch.Length);
            exactCredit += spent.Sum(one => one.ExactCredit);
            Spend(spent.Sum(one => one.Work));
        }

        cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>Samples a point on other histories, and leaves its own reading as it is.</summary>
    public Reading Afresh(Point point, long trials, long seed)
    {
        (Reading reading, double work) = Sample(point, options with { Trials = trials, Seed = seed });
        Spend(work);
        return reading;
    }

    public void Spend(double work)
    {
        Work += work;
        options.Progress?.Invoke((long)Work, (long)Math.Max(Goal, 1.1 * Work));
        options.Status?.Invoke($"{Printable.Count(tried.Count)} points");
    }

    private static bool HasAll(Result result) => Reading.UndefinedIn(result) is null;

    // The report sets the cost against the rest, so a method that gives it is preferred.
    private static bool HasAllAndCost(Result result) =>
        HasAll(result) && !result.Measures.Any(each => each is ("cost" or "cost_rate", { IsDefined: false }));

    private MissionException WhyNoneIsUsable()
    {
        if (tried.Find(point => point is { Fault: null, Reading: not null }) is { } run)
        {
            string measure = Reading.UndefinedIn(run.Reading!.Result)!.Label;
            string message = $"'{measure}' is undefined at every point that could be run, so they cannot be ranked.";
            return new(Code.Conflict, message, "See what pms run says about it.");
        }

        // An engine's refusal says more than that some corner is not sound.
        return tried.OrderBy(point => point.Plan is null).First().Fault!;
    }

    private void Bind(Point point)
    {
        if (point.Plan is not null)
        {
            return;
        }

        tried.Add(point);
        try
        {
            point.Plan = point.Space.Variants.Bind(point.Space.Names, point.Values);
        }
        catch (MissionException fault)
        {
            point.Fault = fault;
        }

        eventsKept += point.Plan?.Events.Count ?? 0;
        if (eventsKept * BytesPerEvent > options.MemoryBudget)
        {
            const string Hint = "Narrow the ranges of the counts, or raise --memory.";
            string progress = $"with {Printable.Count(eventsKept)} events in {Printable.Count(tried.Count)} points";
            throw new Budget(options.MemoryBudget, Hint).Exceeded("The search", progress);
        }
    }

    private Spending RunOne(Point point, RunOptions run)
    {
        if (point.Plan is not { } plan)
        {
            return new(WorkOfPoint, 0);
        }

        double work = WorkOfPoint + WorkOfEvent * plan.Events.Count;
        double credit = 0;
        try
        {
            if (StepsToSolve(point, run.Trials!.Value) is > 0 and var steps)
            {
                (Result? exact, double used) = Solve(point, run, steps);
                work += used;
                credit = exact is null ? -used : used;
                if (exact is not null)
                {
                    point.Reading = new(exact, maximizes, isCautious: true);
                    return new(work, credit);
                }
            }

            (point.Reading, double ofTrials) = Sample(point, run);
            work += ofTrials;
            credit += ofTrials / 8;
        }
        catch (MissionException fault)
        {
            point.Fault = fault;
            work += UsualWork / 100;
        }

        return new(work, credit);
    }

    // A point that was too large to solve is tried again once its trials cost much more.
    private double StepsToSolve(Point point, long trials)
    {
        if (options.Engine == ExactEngine.Name || point.Plan!.EventTree is not null)
        {
            return options.Engine is "auto" or ExactEngine.Name ? double.PositiveInfinity : 0;
        }

        double steps = Math.Max(QuickSteps, trials * (point.Reading?.WorkPerTrial ?? 0));
        return options.Engine == "auto" && exactCredit > 0 && steps >= 4 * point.TooFewSteps ? steps : 0;
    }

    private (Result? Result, double Work) Solve(Point point, RunOptions run, double steps)
    {
        var engine = new ExactEngine(point.Plan!);
        RunOptions exact = ForEngine(point.Plan!, run) with { Trials = null };
        long allowed = (long)Math.Min(steps, long.MaxValue / 2);
        Budget budget = ExactEngine.BudgetFor(exact, cancellation) with { StepsLeft = allowed };
        if (double.IsInfinity(steps))
        {
            // Each may take all the memory that was allowed.
            lock (largeSolution)
            {
                Result only = engine.RunFor(HasAllAndCost, exact, budget);
                Decision.RequireAll(only);
                return (only, allowed - budget.StepsLeft);
            }
        }

        Result? result = null;
        try
        {
            result = engine.Fits ? engine.RunFor(HasAllAndCost, exact, budget) : null;
        }
        catch (MissionException refusal) when (refusal.IsRefusal)
        {
            // It is sampled instead.
        }

        point.TooFewSteps = budget.StepsLeft < 0 ? steps : double.PositiveInfinity;
        return (result is not null && HasAll(result) ? result : null, allowed - Math.Max(0, budget.StepsLeft));
    }

    private static RunOptions ForEngine(Plan plan, RunOptions run) => run with
    {
        Precision = null,
        Progress = null,
        PrefersExact = false,
        SkipsBlame = plan.Expectations.All(wanted => wanted.Measure.Subject != Subject.Component),
        Times = [.. plan.Expectations.Select(wanted => wanted.Time).OfType<double>().Union(run.Times ?? [])],
    };

    private (Reading Reading, double Work) Sample(Point point, RunOptions run)
    {
        Plan plan = point.Plan!;
        run = ForEngine(plan, run);
        Result result = Variants.Run(plan, run, cancellation);
        cancellation.ThrowIfCancellationRequested();
        Decision.RequireAll(result);
        bool isCautious = point.Space.Reals > 0;
        if (result.Trials == 0)
        {
            return (new(result, maximizes, isCautious), QuickSteps);
        }

        long trials = run.Trials!.Value;
        if (new Experiment(plan, SamplingEngine.Events, run).Layout.Window is { } window)
        {
            // A steady state has a least number of histories, which may amount to far more trials than were asked for.
            double ofHistory = window.ChangesInWindow * window.LongestHistory / window.Length;
            double changes = result.Trials * ofHistory;
            trials = Math.Max(trials, window.TrialsFor(result.Trials));
            return (
                new(result, maximizes, isCautious) { Trials = trials, WorkPerTrial = changes / trials },
                changes + HistoriesOfPilot * ofHistory);
        }

        double perTrial = point.Reading is { IsExact: false } earlier ? earlier.WorkPerTrial : WorkOfTrial(result, run);
        return (
            new(result, maximizes, isCautious) { Trials = trials, WorkPerTrial = perTrial },
            trials * perTrial + (result.Engine == RareRun.Name ? WorkOfRarePilot : 0));
    }

    // Each component draws a life, whether or not that ends.
    private static double WorkOfTrial(Result result, RunOptions run)
    {
        Plan plan = result.Plan;
        double changes = new SamplingReach(plan, run).ChangesPerTrial(MostChangesCounted);
        double work = 1 + changes + plan.Components.Length / 4.0;
        return result.Engine switch
        {
            "vector" => WorkOfVectorChange * work,
            RareRun.Name => WorkOfRareChange * work,
            _ => work,
        };
    }

    private readonly record struct Spending(double Work, double ExactCredit);
}
