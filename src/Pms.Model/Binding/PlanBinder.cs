using Pms.Model.Declarations;
using Pms.Model.Diagnostics;
using Pms.Model.Plans;

namespace Pms.Model.Binding;

/// <summary>
/// Makes one plan from a mission, in this order: parameters, events, phases, the steps of the mission and its paths,
/// the strategy, expectations and warnings. Each has a binder of its own.
/// </summary>
internal sealed class PlanBinder
{
    private readonly Mission mission;

    // The scope of the mission's own file, outside any template.
    private readonly Scope top;
    private readonly Placed[] written;
    private readonly OrderedDictionary<string, Placed> strategies;
    private readonly OrderedDictionary<string, Placed> phases;
    private readonly OrderedDictionary<string, Placed> paths;

    public PlanBinder(Mission mission, DiagnosticList diagnostics)
    {
        this.mission = mission;
        top = TopScope(mission, diagnostics);
        written = [.. mission.Declarations.Select((each, order) => new Placed(each, top.Of(each), order))];
        strategies = Once.Named(Written(Keyword.Strategy));
        phases = Once.Named(Written(Keyword.Phase));
        paths = Once.Named(Written(Keyword.Path));
        if (strategies.Count == 0)
        {
            var standard = new Declaration(Keyword.Strategy) { Names = [new(StrategyBinder.DefaultName)] };
            strategies.Add(StrategyBinder.DefaultName, new(standard, top, 0));
        }
    }

    /// <summary>Null if there are errors.</summary>
    /// <exception cref="MissionException">The mission is past a limit.</exception>
    public Plan? Bind(string? strategyName, IReadOnlyDictionary<string, Term> overrides)
    {
        CheckCounts();
        int chosen = Math.Max(0, IndexOfStrategy(strategyName is null ? null : new NameTerm(strategyName)));
        var lineage = new Lineage(strategies, chosen);
        var parameters = new Parameters(Written(Keyword.Param), lineage.Strategy, overrides, top);
        var quantities = new Quantities(parameters.Arithmetic, top);

        Mode idle = ComponentBinder.ModeOf(Setting(Keyword.Idle), top, Mode.Inactive);
        var events = new EventBinder(written, lineage.Strategy, parameters.Arithmetic, top, idle);
        CheckTableSize(events.Graph);

        var lists = new ComponentLists(events.Names, events.Graph);
        var branches = new BranchBinder(events, phases, paths, quantities);
        var phaseBinder = new PhaseBinder(events.Graph, lists, quantities, branches);
        Phase TableOf(Placed phase) =>
            phaseBinder.Bind(phase, events.TopOf(phase.Declaration), events.OutputOf(phase.Declaration));
        Phase[] tables = [.. phases.Values.Select(TableOf)];
        var steps = new StepBinder(phases, tables, quantities);
        Placed? statement = MissionStatement();
        var plan = new Plan
        {
            Unit = top.BareUnit,
            CarriesAge = Once.Choice(Setting(Keyword.Carry), top, false, ("damage", false), ("age", true)),
            Events = events.Graph,
            Watches = events.Watches,
            Phases = tables,
            Mission = statement is null ? new("", [], default) : steps.Bind(statement),
            Paths = [.. paths.Values.Select(steps.Bind)],
            OutcomeRules = branches.Outcomes(Written(Keyword.Outcome)),
            Strategy = new StrategyBinder(events, lists, quantities, phases).Bind(lineage.WithLists(lists)),
            Stoppages = new StoppageBinder(phases, quantities).Bind(Written(Keyword.Stoppage)),
            Currency = Setting(Keyword.Currency) is { Names: [var currency] } ? currency.Name : null,
            Fits = top.Fits.Uses,
            Parameters = parameters.Values,
            Uncertain = [.. parameters.Spreads(quantities)],
        };
        if (statement?.Declaration[Role.OpenPsa] is OpenPsaTerm model && !top.Diagnostics.HasErrors)
        {
            plan = new OpenPsaBinder(events.Names, parameters.Arithmetic, top).AddTo(plan, model);
        }

        new CourseChecks(plan, phases.Values, paths, top).Check();

        var expectations = new ExpectationBinder(plan, events.Names, quantities);
        IEnumerable<Placed> expects =
            Written(Keyword.Expect).Where(expect => IndexOfStrategy(expect.Declaration[Role.Strategy]) == chosen);
        plan = plan with { Expectations = [.. expects.Select(expectations.Bind).OfType<Expectation>()] };
        if (top.Diagnostics.HasErrors)
        {
            return null;
        }

        foreach (NameTerm name in parameters.Unused)
        {
            top.Warn(Code.Unused, name.At, $"Nothing uses the parameter '{name.Name}'.");
        }

        new Warnings(plan, top.Diagnostics).Add();
        return plan with { UnusedParameters = [.. parameters.Unused.Select(name => name.Name)] };
    }

    private static Scope TopScope(Mission mission, DiagnosticList diagnostics)
    {
        var scope = new Scope(diagnostics, Unit.Hour) { Fits = new(mission.Fits) };
        Declaration? statement = Once.Of(mission.Declarations.Where(d => d.Kind == Keyword.Unit), scope);
        Unit? unit = Binder.TimeUnitOf(statement);
        if (statement is not null && unit is null)
        {
            scope.Expected("a unit of time", statement.Value, "Choose from ms, s, min, h, day, week or year.");
        }

        return scope with { BareUnit = unit ?? Unit.Hour };
    }

    private IEnumerable<Placed> Written(Keyword kind) => written.Where(placed => placed.Kind == kind);

    private Declaration? Setting(Keyword kind) => Once.Of(mission.Declarations.Where(d => d.Kind == kind), top);

    // Where none is named, the default is meant. An unknown one is -1.
    private int IndexOfStrategy(Term? name) => name is null ? 0 : strategies.IndexOf(name, top, Keyword.Strategy);

    private void CheckCounts()
    {
        static IEnumerable<SourceSpan> Places(IEnumerable<Placed> all) => all.Select(each => each.Declaration.At);
        IEnumerable<Placed> rejoining = paths.Values.Where(path => StepBinder.Rejoins(path.Declaration));
        Limits.RequireFew("The mission has", "stoppages", Places(Written(Keyword.Stoppage)));
        Limits.RequireFew("The mission has", "outcome lines", Places(Written(Keyword.Outcome)));
        Limits.RequireFew("The mission has", "paths that rejoin", Places(rejoining));
        foreach (Placed phase in phases.Values)
        {
            IEnumerable<Declaration> ways = phase.Settings(Keyword.LeaveWhen).Concat(phase.Settings(Keyword.ThenPath));
            Limits.RequireFew("This phase has", "lines of 'leave when' and 'then'", ways.Select(way => way.At));
        }
    }

    private void CheckTableSize(EventGraph events)
    {
        if ((long)events.Count * phases.Count > Limits.PhaseTableCells)
        {
            string limit = Printable.Count(Limits.PhaseTableCells);
            string message = $"The number of events times that of phases is above {limit}, which is the limit.";
            throw new MissionException(Code.Limit, message, at: mission.Start);
        }
    }

    // Null if there is none, or if its name could not be read.
    private Placed? MissionStatement()
    {
        Declaration? statement = Setting(Keyword.Mission);
        if (statement is null)
        {
            string steps = string.Join(", ", phases.Keys.Take(3).DefaultIfEmpty("PHASES"));
            string hint = $"Write mission NAME = seq_or({steps}).";
            top.Error(Code.Missing, mission.Start, "There is no mission statement.", hint);
        }

        return statement is { Names.Count: > 0 } ? Written(Keyword.Mission).First() : null;
    }
}
