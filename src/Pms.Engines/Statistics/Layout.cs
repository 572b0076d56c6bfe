using Pms.Engines.StateMachine;
using Pms.Model.Plans;

namespace Pms.Engines.Statistics;

/// <summary>
/// The numbers that each trial yields. More follow these, for the gauges, the watches and the stocks.
/// </summary>
internal enum Column
{
    One,
    Failed,
    Succeeded,

    /// <summary>The mission failed, but a path was completed.</summary>
    Rescued,

    Survived,
    FailureTime,
    Ended,
    EndTime,
    Elapsed,
    Worked,
    Up,
    Down,
    Outages,
    Unattributed,

    /// <summary>The down time in the first half of a steady state's window, less that in the second.</summary>
    Drift,

    CrewCapacity,
    Cost,
    RepairCost,
    ReplacementCost,
    RenewalCost,
    DowntimeCost,
    FailureCost,
    FirstGauge,
}

/// <summary>Where each count of a tally and each column of outcomes lies, for one plan and one grid.</summary>
internal sealed class Layout
{
    /// <summary>
    /// Sums of failures, outages set off and outages involved in; of their squares; and of the last two times the
    /// outages.
    /// </summary>
    public const int CountsPerComponent = 8;

    public const int LargestBlock = 2048;

    private readonly int curveLength;
    private readonly int firstComponent;
    private readonly int firstOutcome;
    private readonly int watches;
    private readonly int[]? rows;

    public Layout(Plan plan, TimeGrid grid, SteadyState? window = null, int? blockSize = null)
    {
        Plan = plan;
        Grid = grid;
        Window = window;
        HasCosts = plan.HasCosts;
        curveLength = grid.Times.Count + 1;
        watches = plan.Watches.Length;
        rows = Array.Exists(plan.Components, c => c.IsCommonCause) ? plan.Events.Rows() : null;
        HasGauges = watches > 0 || plan.Strategy.Crews is not null || plan.Strategy.Stocks.Count > 0;
        BlockSize = blockSize ?? BlockSizeFor(plan);

        // This order is part of the format of shards.
        int passes = plan.Course.PassCount;
        PassesDone = Reserve(passes + 1);
        FailedIn = Reserve(passes);
        FailedOnEntry = Reserve(passes);
        PathEntered = Reserve(plan.Paths.Length);
        PathCompleted = Reserve(plan.Paths.Length);
        FailedCurve = Reserve(curveLength);
        EndedCurve = Reserve(curveLength);
        DownCurve = Reserve(curveLength * (1 + watches));
        firstComponent = Reserve(plan.Components.Length * CountsPerComponent);
        LeftForGood = Reserve(plan.Course.Branches ? 1 : 0);

        Meters = new(plan);
        MayGainOutput = Meters.HasOutput && OutputRange.MayExceedNominal(plan);
        NominalOutput = Meters.Count == 0 ? Meter(0) : CostOf(MeteredCost.LostOutput) + 1;
        FixedCost = NominalOutput + (Meters.HasOutput ? 1 : 0);
        firstOutcome = FixedCost + (HasFixedCost ? 1 : 0);
        OutcomeCount = plan.TellsOutcomes && window is null ? new OutcomeList(plan).Names.Length : 0;
        bool pricesPaths =
            plan.Course.Branches && plan.Strategy is { DowntimeCost: not null, Outage.StopsMission: false };
        DownAfterMission = pricesPaths ? firstOutcome + OutcomeCount : null;
        ColumnCount = firstOutcome + OutcomeCount + (pricesPaths ? 1 : 0);
        Statistics = [.. Statistic.For(this)];

        // The allowance for what a meter or a branch may lack needs to know how long the trials were.
        bool needsLengths = Meters.Count > 0 || plan.Course.Branches;
        (int, int)[] lengths = needsLengths ? [(0, (int)Column.Elapsed), (0, (int)Column.Worked)] : [];
        IEnumerable<(int First, int Second)> products = Statistics.SelectMany(statistic => statistic.Products);
        Products =
            [.. products.Where(pair => !Statistic.IsSummedInParts(pair.First, pair.Second)).Concat(lengths).Distinct()];
    }

    public Plan Plan { get; }

    public TimeGrid Grid { get; }

    /// <summary>Null unless the steady state is asked for.</summary>
    public SteadyState? Window { get; }

    public Meters Meters { get; }

    public bool HasCosts { get; }

    public bool HasGauges { get; }

    /// <summary>A steady state leaves it out.</summary>
    public bool HasFixedCost => Window is null && Plan.Strategy.FixedCost is not null;

    /// <summary>Whether there is any column between those of the stocks and those of the outcomes.</summary>
    public bool HasOperations => firstOutcome > Meter(0);

    /// <summary>How many outcomes have a column: all, if the plan tells them.</summary>
    public int OutcomeCount { get; }

    /// <summary>The column that is 1 for the trials whose blame is shared as <c>loss_share</c>.</summary>
    public int RiskColumn => Plan.Risk is { } risk ? Outcome(risk) : (int)Column.Failed;

    /// <summary>The column of the down time on paths that do not rejoin, which only costs. Null if it cannot.</summary>
    public int? DownAfterMission { get; }

    /// <summary>Whether the lost output, and so its cost, may be negative.</summary>
    public bool MayGainOutput { get; }

    /// <summary>The column of the output and the lost output together, if the plan has an output.</summary>
    public int NominalOutput { get; }

    /// <summary>Its column, if it <see cref="HasFixedCost"/>.</summary>
    public int FixedCost { get; }

    /// <summary>
    /// The trials that are run and summed together. It is fixed, so that threads cannot change a sum.
    /// </summary>
    public int BlockSize { get; }

    public int CountLength { get; private set; }

    public int ColumnCount { get; }

    public IReadOnlyList<Statistic> Statistics { get; }

    /// <summary>The pairs of columns whose products are summed.</summary>
    public (int First, int Second)[] Products { get; }

    /// <summary>The trials that completed a pass are the sum of all entries after its own.</summary>
    public int PassesDone { get; }

    public int FailedIn { get; }

    public int FailedOnEntry { get; }

    public int PathEntered { get; }

    public int PathCompleted { get; }

    /// <summary>Where the course branches: the trials that left the mission by a branch that does not rejoin.</summary>
    public int LeftForGood { get; }

    /// <summary>Each curve is a difference array over the places of the grid.</summary>
    public int FailedCurve { get; }

    public int EndedCurve { get; }

    public int DownCurve { get; }

    /// <summary>
    /// Large blocks keep the vector lanes full, and small ones share long trials fairly among the threads.
    /// </summary>
    public static int BlockSizeFor(Plan plan)
    {
        if (plan.AsksSteadyState)
        {
            return 8;
        }

        int size = plan.Events.Count + plan.Course.PassCount;
        if (size >= 1000)
        {
            return 64;
        }

        return size + plan.ChangesIn(plan.MeanLength) < 500 ? LargestBlock : 512;
    }

    public static int Integral(int gauge) => (int)Column.FirstGauge + gauge;

    public int WatchCurve(int watch) => DownCurve + curveLength * (1 + watch);

    /// <summary>The component with which it is counted. The sets of a common-cause group count together.</summary>
    public int RowOf(int c) => rows is null ? c : rows[c];

    public int Component(int c) => firstComponent + c * CountsPerComponent;

    public int WatchAtEnd(int watch) => Integral((int)Gauge.FirstWatch + watches) + watch;

    public int PartsUsed(int stock) => WatchAtEnd(watches) + 2 * stock;

    public int StockAt(int column) => (column - PartsUsed(0)) / 2;

    public int RanOut(int stock) => PartsUsed(stock) + 1;

    /// <summary>The column of a meter's total over the mission itself.</summary>
    public int Meter(int meter) => PartsUsed(Plan.Strategy.Stocks.Count) + meter;

    /// <summary>The column of a kind of cost, with what a path adds. It is there if the plan has any meter.</summary>
    public int CostOf(MeteredCost kind) => Meter(Meters.Count) + (int)kind;

    /// <summary>The column that is 1 for the trials with this outcome.</summary>
    public int Outcome(int outcome) => firstOutcome + outcome;

    /// <summary>Adds so many counts, and returns the place of the first.</summary>
    private int Reserve(int length)
    {
        int first = CountLength;
        CountLength = checked(first + length);
        return first;
    }
}
