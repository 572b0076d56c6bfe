using Pms.Model.Declarations;
using Pms.Model.Diagnostics;
using Pms.Model.Distributions;
using Pms.Model.Plans;

namespace Pms.Model.Binding;

/// <summary>Works out the settings of one strategy.</summary>
internal sealed class StrategyBinder(
    EventBinder events, ComponentLists lists, Quantities quantities, OrderedDictionary<string, Placed> phases)
{
    /// <summary>The strategy of a mission that declares none: Type I with repairs on.</summary>
    public const string DefaultName = "default";

    private static readonly (string, Policy)[] Policies =
        [.. Enum.GetValues<Policy>().Select(policy => (policy.Word(), policy))];

    private static readonly (string, bool)[] WhileDownPauses = [("ageing", false), ("aging", false), ("paused", true)];

    public Strategy Bind(Placed placed)
    {
        Scope scope = placed.Scope;
        Quantities values = quantities.In(scope);
        NameTerm name = placed.Declaration.Name;
        double? NotNegative(Keyword kind, int timePower = 0) => placed.Setting(kind) is { } setting
            ? values.For(setting).NotNegative(setting.Value, kind.Word(), timePower)
            : null;
        double Interval(Declaration inspect) => values.For(inspect).Positive(inspect.Value, "every", 1);

        var crews = new CrewBinder(placed, events, lists, quantities);
        PlannedTask[] tasks = new TaskBinder(events, lists, quantities, phases, crews).Bind();
        var strategy = new Strategy(name.Name, name.At)
        {
            Policy = Once.Choice(placed.Setting(Keyword.Policy), scope, Policy.TypeI, Policies),
            Deadline = NotNegative(Keyword.Deadline, timePower: 1) ?? double.PositiveInfinity,
            RepairsOff = placed.Setting(Keyword.RepairsOff) is not null,
            PausesWhileDown = Once.Choice(placed.Setting(Keyword.WhileDown), scope, false, WhileDownPauses),
            Works = placed.Setting(Keyword.Works) is { } works ? WorkingHoursOf(works, values.For(works)) : null,
            Crews = placed.Setting(Keyword.Crews) is { } pool ? Count(pool, values) : null,
            NamedCrews = crews.Bind(tasks),
            Tasks = tasks,
            Stocks = Stocks(placed, values),
            Replacements = lists.Each(placed, Keyword.Replace, replace => ReplacementOf(replace, values.For(replace))),
            Inspections = lists.Each(placed, Keyword.Inspect, Interval),
            DowntimeCost = NotNegative(Keyword.DowntimeCost, timePower: -1),
            FailureCost = values.Cost(placed.Setting(Keyword.FailureCost)?.Value),
            FixedCost = NotNegative(Keyword.FixedCost),
            LostOutputCost = NotNegative(Keyword.LostOutputCost),
        };
        CheckDeadline(placed, strategy);
        TaskBinder.CheckForCircles(strategy, scope);
        CheckRepairSettings(placed, strategy);
        CheckEmptyStocks(strategy, scope);
        return strategy;
    }

    /// <summary>More crews or parts than one trial can have changes of state are as good as unlimited.</summary>
    public static int Count(Declaration setting, Quantities values) =>
        (int)Math.Min(values.Whole(setting.Value, setting.Kind.Word(), 0), Limits.Parts);

    /// <summary>Null for all hours from the outset.</summary>
    public static WorkingHours? WorkingHoursOf(Declaration works, Quantities values)
    {
        double length = values.Positive(works.Value, "works", 1);
        double period = values.Positive(works[Role.Every] ?? new BrokenTerm(), "every", 1);
        double from = works[Role.From] is { } start ? values.Time(start, "from") : 0;
        if (length > Instant.End(period))
        {
            values.Scope.Error(Code.Range, works.Value.At, "The working time is longer than its period.");
        }

        bool hasBreaks = Instant.End(length) < period;
        return hasBreaks || from > 0 ? new(hasBreaks ? length : period, period) { From = from } : null;
    }

    private static void CheckDeadline(Placed placed, Strategy strategy)
    {
        if (strategy.Outage.PausesWork && placed.Setting(Keyword.Deadline) is null && !placed.IsIncomplete)
        {
            string message = $"The strategy '{strategy.Name}' is type_ii, which needs a deadline.";
            placed.Scope.Error(Code.Missing, strategy.At, message, "Write, say, deadline 10 days.");
        }
    }

    private static void CheckEmptyStocks(Strategy strategy, Scope scope)
    {
        foreach (Stock stock in strategy.Stocks)
        {
            if (stock is { Parts: 0, LeadTime: not null } && !scope.Diagnostics.HasErrors)
            {
                scope.Warn(
                    Code.NoEffect,
                    strategy.At,
                    $"The stock for {stock.Name} is empty and stays so, "
                    + "since a part is ordered only when one is taken.",
                    "To order a part at each failure, leave out the stock and add the lead time to the repair.");
            }
        }
    }

    // Each part has its price, so here no number stands for all that are greater.
    private static double? HoldingOf(Declaration stock, Quantities values)
    {
        if (stock[Role.Holding] is not { } holding)
        {
            return null;
        }

        if (values.Whole(stock.Value, "stock", 0) > Limits.Parts)
        {
            const string Hint = "For parts that never run out, leave out the stock.";
            throw Limits.Passed("This stock with 'holding' has", Limits.Parts, "parts", stock.Value.At, Hint);
        }

        return values.NotNegative(holding, "holding", -1);
    }

    private static Distribution? LeadTimeOf(Term? term, Quantities values) =>
        term is not null && DistributionBinder.Bind(term, "lead_time", values) is { IsNever: false } time ? time : null;

    private static Replacement ReplacementOf(Declaration replace, Quantities values) => new(
        values.Positive(replace.Value, "at_age", 1),
        DistributionBinder.TimeIfAny(replace[Role.Takes], "takes", values),
        values.Cost(replace[Role.Cost]),
        replace.At);

    // A bin's name lists all that share it, so to compare bins by value would take quadratic time.
    private Stock[] Stocks(Placed placed, Quantities values) =>
    [
        .. lists.Each(placed, Keyword.Stock, stock => StockOf(stock, values.For(stock)))
            .Values.Distinct<Stock>(ReferenceEqualityComparer.Instance),
    ];

    private Stock StockOf(Declaration stock, Quantities values) => new(
        string.Join(", ", lists.Events(stock, values.Scope).Distinct().Select(lists.NameOf)),
        lists.Components(stock, values.Scope),
        Count(stock, values),
        LeadTimeOf(stock[Role.LeadTime], values))
    {
        Holding = HoldingOf(stock, values),
    };

    private void CheckRepairSettings(Placed placed, Strategy strategy)
    {
        Scope scope = placed.Scope;
        HashSet<int> renewed = [.. strategy.Tasks.SelectMany(task => task.Renews).Select(each => each.Component)];
        foreach (Declaration setting in placed.Declaration.Body.Where(d => d.Kind is Keyword.Stock or Keyword.Inspect))
        {
            int[] covered = lists.Components(setting, scope);
            bool hasOtherUse =
                setting.Kind == Keyword.Stock && (covered.Any(renewed.Contains) || setting[Role.Holding] is not null);
            bool lacksRepairs = covered.Length > 0 && covered.All(c => events.Graph.Components[c].Repair is null);
            if (lacksRepairs && !hasOtherUse && !scope.Diagnostics.HasErrors)
            {
                string message = $"'{setting.Kind.Word()}' has no effect on components without a 'repair'.";
                scope.Warn(Code.NoEffect, setting.At, message);
            }
        }
    }
}
