using Pms.Engines.Diagrams;
using Pms.Engines.Exact.Numerics;
using Pms.Model.Distributions;
using Pms.Model.Plans;

namespace Pms.Engines.Exact.Modules;

/// <summary>
/// The decision diagram of a static mission's going one route. Nothing comes up again within a pass, so all can be read
/// at the ends of some stretches of time. A pass that is stopped midway has one up to that moment, in which it is not,
/// and then one so short that each chance of failing in it is the hazard rate times its length.
/// </summary>
internal sealed class RouteDiagram
{
    // The length of the short stretch, as a share of its pass.
    private const double Sliver = 1e-80;

    private const string ManyRoutes = "it has very many routes, or very long ones";

    private readonly Plan plan;
    private readonly Route route;
    private readonly Accuracy accuracy;

    // The events that are read, in the order of their numbers, and the components among them with their common causes.
    private readonly int[] read;
    private readonly int[] components;
    private readonly Dictionary<int, int[]> causes;
    private readonly List<Odds> draws = [];
    private readonly Diagram diagram;

    /// <param name="plan">A static one.</param>
    /// <param name="route">Its last leg need not end the trial.</param>
    /// <param name="ending">If given, there is a root for each outcome; or else just one.</param>
    /// <param name="accuracy">Is told the cost.</param>
    public RouteDiagram(Plan plan, Route route, Ending? ending, Accuracy accuracy)
    {
        this.plan = plan;
        this.route = route;
        this.accuracy = accuracy;
        IEnumerable<int> all = Enumerable.Range(0, plan.Components.Length);
        read = plan.Events.Beneath(plan.Course.UsedPhases
            .Select(phase => phase.Top)
            .Where(top => top >= 0)
            .Concat(plan.Course.DecidingEvents)
            .Concat(all.Where(c => plan.Components[c].Coverage < 1)));
        int[] commonCauses = [.. all.Where(c => plan.Components[c].IsCommonCause)];
        components = [.. commonCauses.Union(read.TakeWhile(plan.Events.IsComponent))];
        causes = components.ToDictionary(
            c => c, c => Array.FindAll(commonCauses, cause => plan.Components[cause].Members.Contains(c)));
        accuracy.Spend(5000.0 * (read.Length + 10) * route.Legs.Length, ManyRoutes);

        Lives lives = LivesAt([.. route.MidwayLegs.Select(_ => 0.5)]);
        (int taken, int[] last) = Follow(lives);
        int[] roots = ending is { } known ? OutcomesOf(known, taken, last, lives.Variables.Formula) : [taken];
        diagram = Diagram.Of(lives.Variables.Formula, roots, accuracy.Budget);
        Rounding = lives.Rounding + 1.12e-16 * (6.0 * diagram.LevelCount + 8);
    }

    /// <summary>A bound on the relative error of its chances.</summary>
    public double Rounding { get; }

    public bool IsImpossible => Array.TrueForAll(diagram.Roots, root => root == Formula.False);

    /// <summary>
    /// The chance of each root, where each pass that is stopped midway is so at this share of its length. In those
    /// shares it is a density.
    /// </summary>
    public double[] At(double[] shares)
    {
        accuracy.Spend(
            10.0 * diagram.NodeCount + 500.0 * (components.Length + 10) * route.Legs.Length,
            shares.Length > 1 ? "the times at which several passes are left must be integrated together" : ManyRoutes);
        Lives lives = LivesAt(shares);
        Odds[] odds = [.. lives.Variables.AtEnd, .. draws];
        foreach ((int stretch, Leg leg) in lives.Slivers.Zip(route.MidwayLegs))
        {
            foreach (LoneComponent.Wear wear in lives.WearIn(stretch))
            {
                odds[wear.Variable] = new(RateOf(wear, 0) * leg.Length * Sliver, 1);
            }
        }

        diagram.Weigh(odds);
        double scale = Math.Pow(Sliver, -shares.Length);
        return Array.ConvertAll(diagram.Roots, root => diagram.ChanceOf(root).True * scale);
    }

    /// <summary>The name of a component whose life these points cannot integrate over a pass, or null.</summary>
    public string? TooRoughFor((double Share, double Weight)[] points)
    {
        Lives lives = LivesAt([.. route.MidwayLegs.Select(_ => 0.5)]);
        foreach ((int sliver, Leg leg) in lives.Slivers.Zip(route.MidwayLegs))
        {
            foreach (int c in components)
            {
                if (lives.ByComponent[c].WearIn(sliver - 1) is not { } wear)
                {
                    continue;
                }

                double Density(double time) => RateOf(wear, time) * wear.After(time).False;
                double integral = points.Sum(point => point.Weight * leg.Length * Density(point.Share * leg.Length));
                double chance = wear.After(leg.Length).True;
                if (!(Math.Abs(integral - chance) <= 1e-7 * chance))
                {
                    return plan.Components[c].Name;
                }
            }
        }

        return null;
    }

    /// <summary>Its hazard in a unit of time, so long after the stretch begins.</summary>
    private static double RateOf(LoneComponent.Wear wear, double time)
    {
        const double Step = 1e-4;
        double age = wear.Age + wear.Stress * time;
        double Rise(double step) => wear.Law.HazardBy(age * (1 + step)) - wear.Law.HazardBy(age * (1 - step));
        double slope = wear.Law is Exponential law ? law.Rate : (8 * Rise(Step) - Rise(2 * Step)) / (12 * Step * age);
        return double.IsFinite(slope) ? wear.Factor * wear.Stress * Math.Max(0, slope) : 0;
    }

    /// <summary>Takes the components through the stretches, as through the passes of a mission of their own.</summary>
    private Lives LivesAt(double[] shares)
    {
        List<Phase> stretches = [];
        List<int> slivers = [];
        foreach (Leg leg in route.Legs)
        {
            Phase phase = plan.Course.PhaseAt(leg.Place);
            if (leg.Until is Until.Entry or Until.Anytime)
            {
                var none = Enumerable.Range(0, plan.Components.Length).ToDictionary(c => c, _ => 0.0);
                stretches.Add(phase with { Stresses = none });
                phase = phase with { Renewals = [] };
            }

            if (leg.Until == Until.Midway)
            {
                stretches.Add(phase with { Duration = new FixedTime(shares[slivers.Count] * leg.Length) });
                slivers.Add(stretches.Count);
                stretches.Add(phase with { Duration = new FixedTime(0), Renewals = [] });
            }
            else if (leg.Until != Until.Entry)
            {
                stretches.Add(phase with { Duration = new FixedTime(leg.Length) });
            }
        }

        Plan own = plan with
        {
            Phases = [.. stretches.Select(phase => phase with { Leaves = [], Branches = [], OnFailure = -1 })],
            Mission = plan.Mission with { Passes = [.. Enumerable.Range(0, stretches.Count)] },
            Paths = [],
        };
        var variables = new Variables();
        var errors = new Accuracy(accuracy.Budget, accuracy.CutOff);
        Dictionary<int, LoneComponent> lone = [];
        foreach (int c in components)
        {
            lone[c] = new(own, c, Array.ConvertAll(causes[c], cause => lone[cause]), variables, errors);
        }

        return new(variables, lone, slivers, errors.Rounding);
    }

    /// <summary>The literal of a trial's going this way, and that of each event's being down after it.</summary>
    private (int Taken, int[] Last) Follow(Lives lives)
    {
        Formula formula = lives.Variables.Formula;
        List<int> conditions = [];
        int[] down = [];
        int stretch = 0;
        foreach (Leg leg in route.Legs)
        {
            Phase phase = plan.Course.PhaseAt(leg.Place);

            // The outage, and then each 'leave when', in the order in which they count.
            int[] StopsAfterNextStretch()
            {
                down = Read(lives, phase, stretch);
                int Seen(int e) => e >= 0 && phase.IsActive(e) ? down[e] : Formula.False;
                IEnumerable<int> uncovered = lives.ByComponent.Values.Select(component => component.Uncovered[stretch]);
                int outage = formula.Or([Seen(phase.Top), .. uncovered]);
                stretch++;
                return [outage, .. phase.Leaves.Select(leave => Seen(leave.When))];
            }

            if (leg.Until != Until.Entry)
            {
                conditions.AddRange(StopsAfterNextStretch().Select(Formula.Not));
            }

            if (leg.Until != Until.End)
            {
                conditions.Add(FirstOf(StopsAfterNextStretch(), leg.Leave + 1, formula));
            }

            if (leg.EndsPhase)
            {
                int[] thens = [.. phase.Branches.Select(then => Applies(then, down, formula)), Formula.True];
                conditions.Add(FirstOf(thens, leg.Then < 0 ? thens.Length - 1 : leg.Then, formula));
            }
        }

        return (formula.And([.. conditions]), down);
    }

    private static int FirstOf(int[] literals, int first, Formula formula) =>
        formula.And([.. literals.Take(first).Select(Formula.Not), literals[first]]);

    private int Applies(Branch then, int[] down, Formula formula)
    {
        int draw = then.Probability >= 1 ? Formula.True : Formula.False;
        if (then.Probability is > 0 and < 1)
        {
            draws.Add(new(then.Probability, 1 - then.Probability));
            draw = formula.NewVariable();
        }

        return formula.And(draw, then.If < 0 ? Formula.True : down[then.If]);
    }

    private int[] Read(Lives lives, Phase phase, int stretch)
    {
        int[] down = new int[plan.Events.Count];
        foreach (int e in read)
        {
            down[e] = plan.Events.IsComponent(e)
                ? lives.ByComponent[e].Failed[stretch]
                : StaticLogic.OfGate(lives.Variables.Formula, plan.Events.GateAt(e), phase, down);
        }

        return down;
    }

    private int[] OutcomesOf(Ending ending, int taken, int[] down, Formula formula)
    {
        var outcomes = new OutcomeList(plan);
        int[] roots = new int[outcomes.Names.Length];
        int lastPhase = plan.Course.IndexAt(route.Legs[^1].Place);
        var fitting = plan.OutcomeRules.Index().Where(rule => rule.Item.Fits(ending, lastPhase));
        int unclaimed = taken;
        foreach ((int r, OutcomeRule rule) in fitting)
        {
            int holds = rule.With < 0 ? Formula.True : down[rule.With];
            roots[outcomes.OfRule(r)] = formula.Or(roots[outcomes.OfRule(r)], formula.And(unclaimed, holds));
            unclaimed = formula.And(unclaimed, Formula.Not(holds));
        }

        roots[outcomes.Unclaimed(ending)] = unclaimed;
        return roots;
    }

    private sealed record Lives(
        Variables Variables, Dictionary<int, LoneComponent> ByComponent, List<int> Slivers, double Rounding)
    {
        public IEnumerable<LoneComponent.Wear> WearIn(int stretch) =>
            ByComponent.Values.Select(component => component.WearIn(stretch)).OfType<LoneComponent.Wear>();
    }
}
