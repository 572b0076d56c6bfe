using System.Runtime.CompilerServices;
using Pms.Model.Diagnostics;

namespace Pms.Model.Plans;

/// <summary>The briefest time that is in play in each phase, and from it how wide an instant may be there.</summary>
internal sealed class BriefTimes
{
    /// <summary>The features whose times are all among those that this looks at.</summary>
    public static readonly Capability Capability = new(
        "check of brief times",
        [
            .. FeatureSets.FirstRelease, .. FeatureSets.Causes, Feature.Network,
            .. FeatureSets.Operations, .. FeatureSets.Branching,
        ]);

    // What happens in a brief time is off by the share of it that one instant takes.
    private const double ShareOfInstant = 1e-4;
    private const double MostShareOfInstant = 5e-3;

    private static readonly ConditionalWeakTable<Plan, BriefTimes> Known = [];

    private readonly Plan plan;
    private readonly double[] greatestStresses;
    private readonly bool readsOrder;

    // By phase. The last is about when its last pass ends, with no time counted for a phase that lasts forever.
    private readonly Resolution[] resolutions;
    private readonly Brief[] mustResolve;
    private readonly double[] ends;

    // By phase: it lasts forever, or may follow such a phase or a retry.
    private readonly bool[] mayComeLate;

    private BriefTimes(Plan plan)
    {
        this.plan = plan;
        greatestStresses = GreatestStresses(plan);
        readsOrder = plan.Events.Gates.Any(gate => gate.Kind is GateKind.Pand or GateKind.Por)
            || plan.Events.Holds.Any(hold => hold.IsExclusive);
        resolutions = new Resolution[plan.Phases.Length];
        mustResolve = new Brief[plan.Phases.Length];
        ends = Ends(plan);
        mayComeLate = MayComeLate(plan);
        Brief ofOperations = TimesOfOperations()
            .Where(brief => brief.Time > 0)
            .Append(new(double.PositiveInfinity, ""))
            .MinBy(brief => brief.Time);
        double widest = double.PositiveInfinity;
        foreach ((int p, Phase phase) in plan.Phases.Index())
        {
            Brief[] times = [.. TimesIn(phase).Where(brief => brief.Time > 0), ofOperations];
            resolutions[p] = new(ShareOfInstant * times.Min(brief => brief.Time));
            mustResolve[p] = times.Where(brief => brief.NeedsResolving).MinBy(brief => brief.Time);
            Phase endless = phase.IsForever ? phase : plan.Course.LastPhase;
            double end = ends[p] + (mayComeLate[p] && endless.IsForever ? LongestLife(endless) : 0);
            bool narrows = resolutions[p].Widest < Instant.Tolerance * end;
            widest = narrows ? Math.Min(widest, resolutions[p].Widest) : widest;
        }

        Overall = new(widest);
    }

    /// <summary>The narrowest that any phase needs. A brief time early in the mission needs none.</summary>
    public Resolution Overall { get; }

    public bool NarrowsInstants => Overall != Resolution.Usual;

    public static BriefTimes Of(Plan plan) => Known.GetValue(plan, each => new(each));

    public Resolution In(int phase) => resolutions[phase];

    /// <summary>The latest time at which the mission clock can carry the brief times of the phase.</summary>
    public double LatestIn(int phase) => mustResolve[phase].Time * MostShareOfInstant / Resolution.Finest;

    /// <summary>Refuses a plan with a time that the mission clock cannot carry when its turn comes.</summary>
    /// <param name="forever">How long a phase that lasts forever, or a trial with retries, is followed.</param>
    public void RequireResolved(double forever)
    {
        foreach ((int p, Phase phase) in plan.Phases.Index())
        {
            double end = Math.Min(ends[p] + (mayComeLate[p] ? forever : 0), plan.Strategy.Deadline);
            if (end > LatestIn(p))
            {
                throw MissionException.Refusal(
                    Code.Limit,
                    $"At {Text(mustResolve[p].Time)}, {WordsFor(mustResolve[p])} is too brief to sample in the phase "
                    + $"'{phase.Name}': by {Text(end)} the mission clock has a resolution of "
                    + $"{Text(end * Resolution.Finest)}.",
                    "Give a repair that is as good as instant the time 0, and a failure on demand as 'start_failure'.",
                    phase.At);
            }
        }
    }

    // By component, the factor of all the rules that can speed up its ageing.
    private static double[] GreatestStresses(Plan plan)
    {
        double[] factors = [.. plan.Components.Select(_ => 1.0)];
        foreach (Dependency rule in plan.Events.Dependencies.Where(rule => rule.Kind == DependencyKind.Stresses))
        {
            foreach (int target in rule.Targets.Where(plan.Events.IsComponent))
            {
                factors[target] *= Math.Max(1, rule.Amount);
            }
        }

        return factors;
    }

    private static bool[] MayComeLate(Plan plan)
    {
        bool[] isLate = Array.ConvertAll(plan.Phases, phase => phase.IsForever);
        IEnumerable<int> afterBranches = plan.Course.Line
            .SkipWhile(p => !Course.WaysOutOf(plan.Phases[p]).Any(branch => plan.Paths[branch.Path].Rejoins))
            .Where(_ => !plan.EndsInForever)
            .Concat(plan.Paths.SelectMany(path => path.Passes));
        foreach (int p in plan.Course.Branches ? afterBranches : [])
        {
            isLate[p] = true;
        }

        return isLate;
    }

    // A path may begin as late as the mission ends, and after another path. One that rejoins puts off what follows.
    private static double[] Ends(Plan plan)
    {
        Strategy strategy = plan.Strategy;
        bool waitsForRepair = strategy.Outage.PausesWork || plan.Phases.Any(phase => phase.LastsUntilRepaired);
        double delay = !waitsForRepair ? 0
            : Longest(plan.Components.Select(component => component.Repair?.Mean ?? 0))
            + Longest(strategy.Stocks.Select(stock => stock.LeadTime?.Mean ?? 0))
            + Longest(strategy.Inspections.Values)
            + Longest(strategy.NamedCrews.Select(crew => (crew.Delay?.Mean ?? 0) + (crew.Works?.Period ?? 0)))
            + Longest(strategy.Tasks.Select(task => task.Takes?.Mean ?? 0));
        double weather = 1 + Longest(plan.Stoppages.Select(stoppage => stoppage.Lasts.Mean / stoppage.After.Mean));
        double[] ends = new double[plan.Phases.Length];
        double work = 0;
        static double TimeIn(Phase phase) => phase.IsForever ? 0 : phase.Duration?.Mean ?? 0;
        double[] onPaths = [.. plan.Paths.Select(path => path.Rejoins ? plan.Course.PhasesOf(path).Sum(TimeIn) : 0)];
        double AfterLeaving(Phase phase) => plan.Course.IndexesOfPathsFrom([phase]).Sum(path => onPaths[path]);

        double[] detours = Array.ConvertAll(plan.Phases, phase => plan.Course.MayRejoin ? AfterLeaving(phase) : 0);
        foreach (int p in plan.Course.Line.Concat(plan.Paths.SelectMany(path => path.Passes)))
        {
            work += TimeIn(plan.Phases[p]);
            ends[p] = Math.Min(delay + weather * (strategy.Works?.TimeFor(work) ?? work), strategy.Deadline);
            work += detours[p];
        }

        return ends;
    }

    private static double Longest(IEnumerable<double> times) => times.Where(double.IsFinite).DefaultIfEmpty().Max();

    private double LongestLife(Phase phase)
    {
        double Wearing(int c) => plan.Components[c].States.Sum(state => state.After.Mean);
        double MeanLife(int c) => phase.IsActive(c) ? (Wearing(c) + plan.LifeOf(c, phase).Mean) / phase.StressOf(c) : 0;
        return Longest(Enumerable.Range(0, plan.Components.Length).Select(MeanLife));
    }

    private IEnumerable<Brief> TimesIn(Phase phase)
    {
        Strategy strategy = plan.Strategy;
        yield return new(phase.Duration?.Mean ?? 0, "the duration");
        if (strategy.Works is { } hours)
        {
            yield return new(hours.Length, "a stretch of working hours");
            yield return new(hours.Period - hours.Length, "the rest between working hours");
        }

        foreach (Stock stock in strategy.Stocks.Where(stock => stock.Components.Any(phase.IsActive)))
        {
            yield return new(stock.LeadTime?.Mean ?? 0, "the lead time", stock.Components[0]);
        }

        foreach (int c in Enumerable.Range(0, plan.Components.Length).Where(phase.IsActive))
        {
            Component component = plan.Components[c];
            double stress = phase.StressOf(c) * greatestStresses[c];
            bool isRepaired = component.Repair is not null && !strategy.RepairsOff;

            // A life that ends for good is as good as instant, unless the logic asks which of two ended first.
            bool lifeCounts = isRepaired || readsOrder;
            yield return new(plan.LifeOf(c, phase).Mean / stress, "the life", c, lifeCounts);
            yield return new((component.StandbyLife?.Mean ?? 0) / stress, "the standby life", c, lifeCounts);
            foreach (WearState state in component.States)
            {
                yield return new(state.After.Mean / stress, $"the time to the state '{state.Name}'", c);
            }

            if (isRepaired)
            {
                yield return new(component.Repair!.Mean, "the repair", c);
                yield return new(strategy.Inspections.GetValueOrDefault(c), "the inspection interval", c);
            }

            if (strategy.Replacements.TryGetValue(c, out Replacement? replacement))
            {
                yield return new(replacement.AtAge / stress, "the replacement age", c);
                yield return new(replacement.Takes?.Mean ?? 0, "the replacement", c);
            }
        }
    }

    // These are in play in every phase.
    private IEnumerable<Brief> TimesOfOperations()
    {
        foreach (Stoppage stoppage in plan.Stoppages)
        {
            yield return new(stoppage.After.Mean, $"the time between spells of '{stoppage.Name}'");
            yield return new(stoppage.Lasts.Mean, $"a spell of '{stoppage.Name}'");
        }

        foreach (Crew crew in plan.Strategy.NamedCrews)
        {
            yield return new(crew.Delay?.Mean ?? 0, $"the delay of '{crew.Name}'");
            if (crew.Works is { } hours)
            {
                yield return new(hours.Length, $"a shift of '{crew.Name}'");
                yield return new(hours.Period - hours.Length, $"the rest between the shifts of '{crew.Name}'");
            }
        }

        foreach (PlannedTask task in plan.Strategy.Tasks)
        {
            yield return new(task.Takes?.Mean ?? 0, $"the task '{task.Name}'");
            IEnumerable<double> readings = task.DueRunning.Select(due => due.Interval);
            foreach (double each in task.DueEvery.Select(due => due.Interval).Concat(readings))
            {
                yield return new(each, $"the interval of the task '{task.Name}'");
            }
        }

        // A task takes its parts whatever the modes of its components.
        foreach (Stock stock in plan.Strategy.Tasks.Count > 0 ? plan.Strategy.Stocks : [])
        {
            yield return new(stock.LeadTime?.Mean ?? 0, "the lead time", stock.Components[0]);
        }
    }

    private string WordsFor(Brief brief) =>
        brief.Component < 0 ? brief.What : $"{brief.What} of '{plan.Components[brief.Component].Name}'";

    private string Text(double time) => $"{Printable.Number(time, 3)} {plan.Unit.Symbol}";

    private readonly record struct Brief(double Time, string What, int Component = -1, bool NeedsResolving = true);
}
