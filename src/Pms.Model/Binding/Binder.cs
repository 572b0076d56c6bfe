using Pms.Model.Declarations;
using Pms.Model.Diagnostics;
using Pms.Model.Plans;

namespace Pms.Model.Binding;

/// <summary>
/// Gives declarations their meaning. Every front end's mission passes through here, and so through the same checks.
/// </summary>
internal static class Binder
{
    public static readonly IReadOnlyDictionary<string, Term> NoOverrides = new Dictionary<string, Term>();

    /// <summary>The plan for one strategy (null for the default), with parameters overridden.</summary>
    public static Plan Bind(
        Mission mission, string? strategy = null, IReadOnlyDictionary<string, Term>? overrides = null)
    {
        var diagnostics = new DiagnosticList();
        Plan? plan = TryBind(mission, strategy, overrides ?? NoOverrides, diagnostics);
        diagnostics.ThrowIfErrors();
        return plan!;
    }

    /// <summary>
    /// Binds every strategy, adds what is found to the diagnostics so far, and returns the mission with its warnings.
    /// Where the overrides are not yet known, a parameter may still lack its value.
    /// </summary>
    public static Mission Check(
        Mission mission, DiagnosticList diagnostics, IReadOnlyDictionary<string, Term>? overrides = null)
    {
        bool wasReadWhole = !diagnostics.HasErrors;
        List<Diagnostic> found = [];
        IReadOnlyList<string> strategies = mission.Strategies;
        if (strategies.Count > Limits.Strategies)
        {
            SourceSpan last = mission.Declarations.Last(d => d.Kind == Keyword.Strategy).At;
            throw Limits.Passed("The mission has", Limits.Strategies, "strategies", last);
        }

        // By the place of a crew or a task, how many strategies have it.
        Dictionary<SourceSpan, int> owners = [];
        int tasks = 0;
        foreach (string strategy in strategies)
        {
            var ofStrategy = new DiagnosticList { HasEarlierErrors = !wasReadWhole };
            Plan? plan = TryBind(mission, strategy, overrides ?? NoOverrides, ofStrategy);
            Diagnostic[] faults = ofStrategy.InOrder();
            found.AddRange(faults);

            // Each further strategy would take as long to reach the same limit.
            if (Array.Exists(faults, fault => fault.Kind == Code.Limit))
            {
                break;
            }

            tasks += plan?.Strategy.Tasks.Count ?? 0;
            if (tasks > Limits.Tasks)
            {
                throw Limits.Passed("The strategies together have", Limits.Tasks, "tasks", plan!.Strategy.At);
            }

            foreach (SourceSpan at in plan is null ? [] : CrewsAndTasksOf(plan.Strategy))
            {
                owners[at] = owners.GetValueOrDefault(at) + 1;
            }
        }

        // What one strategy leaves unused, another may use.
        static bool IsUnused(Diagnostic found) => found.Kind is Code.Unused or Code.NeverDue or Code.NeverApplies;
        Dictionary<SourceSpan, int> unused = found.Where(IsUnused).CountBy(d => d.At).ToDictionary();
        bool Stands(Diagnostic diagnostic) => diagnostic.Kind switch
        {
            Code.NoValue => overrides is not null,
            _ when IsUnused(diagnostic) =>
                unused[diagnostic.At] >= owners.GetValueOrDefault(diagnostic.At, strategies.Count),
            _ => true,
        };
        diagnostics.AddRange(found.Where(Stands));
        diagnostics.ThrowIfErrors();
        return new(mission.Declarations, mission.Start) { Warnings = diagnostics.InOrder(), Fits = mission.Fits };
    }

    /// <summary>Null if there are errors.</summary>
    public static Plan? TryBind(
        Mission mission, string? strategy, IReadOnlyDictionary<string, Term> overrides, DiagnosticList diagnostics)
    {
        try
        {
            return new PlanBinder(mission, diagnostics).Bind(strategy, overrides);
        }
        catch (MissionException limit)
        {
            diagnostics.AddRange(limit.Diagnostics);
            return null;
        }
    }

    /// <summary>The unit that a <c>unit</c> statement names, or null.</summary>
    public static Unit? TimeUnitOf(Declaration? statement)
    {
        Unit? unit = statement?.Value is NameTerm { IsPlain: true } name ? Unit.Named(name.Name) : null;
        return unit is { TimePower: 1 } ? unit : null;
    }

    private static IEnumerable<SourceSpan> CrewsAndTasksOf(Strategy strategy) =>
        strategy.NamedCrews.Select(crew => crew.At).Union(strategy.Tasks.Select(task => task.At));
}
