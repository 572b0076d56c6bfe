using Pms.Model;
using Pms.Model.Distributions;
using Pms.Model.Plans;

namespace Pms.Engines.StateMachine;

/// <summary>How a component ages.</summary>
internal readonly record struct Pace(Ageing Ageing, double Stress);

/// <summary>Components that age alike in every phase while all is well.</summary>
/// <param name="Members">The components.</param>
/// <param name="Paces">By phase.</param>
/// <param name="Speeds">By phase, how fast their exposure grows.</param>
/// <param name="Factors">By phase, the factor on their hazard, with the exposure as their age.</param>
/// <param name="Horizon">An exposure that few trials go beyond.</param>
internal sealed record Cohort(int[] Members, Pace[] Paces, double[] Speeds, double[] Factors, double Horizon)
{
    public double MostFactor { get; } = Factors.Where((_, phase) => Speeds[phase] > 0).DefaultIfEmpty(1).Max();

    /// <summary>Whether it ages under more than one factor.</summary>
    public bool IsMixed { get; } = Factors.Where((_, phase) => Speeds[phase] > 0).Distinct().Count() > 1;

    /// <summary>Whether the exposure gathered at its greatest speed leaves digits for that at its least.</summary>
    public bool HasLikeSpeeds
    {
        get
        {
            const double MostRatio = 1e9;
            double[] positive = Array.FindAll(Speeds, speed => speed > 0);
            double least = positive.DefaultIfEmpty().Min();
            return Array.TrueForAll(positive, speed => double.IsNormal(speed) && speed <= MostRatio * least);
        }
    }

    /// <summary>A lower bound on the chance that a member of that age lasts through so much more exposure.</summary>
    public double ChanceToOutlive(Component member, double age, double exposure)
    {
        double hazard = member.Life.HazardBy(age + exposure) - member.Life.HazardBy(age);
        return PortableMath.Exp(-hazard * member.HazardShare * MostFactor);
    }
}

/// <summary>
/// Sorts a plan's components into cohorts, so that a change of phase moves a few clocks and not one for each. A machine
/// that has them tells only when a component falls out of step with its cohort, and when it is in step again. Any
/// sorting would give the same trials; this one asks the machine how each ages when nothing has failed.
/// </summary>
internal sealed class Cohorts
{
    /// <summary>In place of a cohort, for a component that keeps a clock of its own.</summary>
    public const int None = -1;

    /// <summary>Likewise, for one that cannot wear out, so that its pace does not matter.</summary>
    public const int Ageless = -2;

    /// <summary>A set of them is one word.</summary>
    public const int MostCohorts = 32;

    // Few trials go further than this times the mean exposure. Neither is a round number, so as to meet no fixed time.
    private const double Reach = 1.3183;
    private const double FixedReach = 1.0001183;
    private const int MostPhases = 10_000;
    private const long MostWork = 2_000_000;

    private Cohorts(Plan plan, Pace[][] paces)
    {
        HashSet<int> aged = ThoseWhoseAgeIsRead(plan);
        int[] plain = [.. Enumerable.Range(0, plan.Components.Length).Where(c => !aged.Contains(c))];
        PhaseUse[] uses = [.. plan.Course.MissionUses];
        double reach = HasFixedLength(plan) ? FixedReach : Reach;
        IEnumerable<Cohort> alike =
            from c in plain
            where HasContinuousLives(plan.Components[c])
            where !Array.Exists(paces[c], pace => pace.Ageing == Ageing.StandbyLife)
            group c by Pattern.Of(plan.Components[c], paces[c]) into members
            let cohort = members.Key.CohortOf([.. members], uses, reach)
            where cohort.HasLikeSpeeds
            select cohort;
        All = [.. alike.OrderByDescending(cohort => cohort.Members.Length).Take(MostCohorts)];
        Of = [.. plan.Components.Select(_ => None)];
        foreach (int c in plain.Where(c => plan.Components[c] is { Life.IsNever: true, StandbyLife: null }))
        {
            Of[c] = Ageless;
        }

        foreach ((int k, Cohort cohort) in All.Index())
        {
            Array.ForEach(cohort.Members, c => Of[c] = k);
        }
    }

    public Cohort[] All { get; }

    /// <summary>By component, the number of its cohort.</summary>
    public int[] Of { get; }

    /// <summary>Null where they would not pay, or where times must be finer than an exposure can carry.</summary>
    public static Cohorts? For(Wiring wiring)
    {
        Plan plan = wiring.Plan;
        bool isTooLarge = plan.Phases.Length > MostPhases || (long)plan.Phases.Length * plan.Events.Count > MostWork;
        if (isTooLarge || plan.AsksSteadyState || BriefTimes.Of(plan).NarrowsInstants)
        {
            return null;
        }

        try
        {
            return new(plan, PacesWhileAllIsWell(wiring));
        }
        catch (MissionException)
        {
            // A phase that cannot be the first is no reason to refuse the mission.
            return null;
        }
    }

    // A cohort ends its members' lives one at a time, so none may end at one instant with anything else.
    private static bool HasContinuousLives(Component component) =>
        component.Life is { IsNever: false } and (Exponential or Weibull or Lognormal)
        && component.StandbyLife is null or Exponential or Weibull or Lognormal
        && IsSpreadOut(component.Life, component.InitialAge)
        && (component.StandbyLife is null or { IsNever: true } || IsSpreadOut(component.StandbyLife, 0));

    // Not so if a thousandth of the lives end within one instant, as they do from an age far beyond a steep wear-out.
    private static bool IsSpreadOut(Distribution law, double age)
    {
        const double Share = 1e-3;
        double hazard = law.HazardBy(age);
        double spread = law.AgeAt(hazard + 2 * Share) - law.AgeAt(hazard + Share);
        double typical = law.AgeAt(hazard + 1);
        return typical + spread > Instant.End(typical);
    }

    // Ages that are compared with fixed ones, or carried from one life to another.
    private static HashSet<int> ThoseWhoseAgeIsRead(Plan plan) =>
    [
        .. plan.Strategy.Replacements.Keys,
        .. plan.Strategy.Tasks.SelectMany(task => task.Renews).Where(r => r.OlderThan > 0).Select(r => r.Component),
        .. plan.Phases.SelectMany(phase => phase.Lives.Keys),
        .. Enumerable.Range(0, plan.Components.Length).Where(c => plan.Components[c].States.Length > 0),
    ];

    /// <summary>By component, and then by phase.</summary>
    private static Pace[][] PacesWhileAllIsWell(Wiring wiring)
    {
        Plan plan = wiring.Plan;
        var machine = new Machine(wiring);
        var driver = default(NothingHappens);
        Pace[][] paces = [.. plan.Components.Select(_ => new Pace[plan.Phases.Length])];
        foreach (PhaseUse use in plan.Course.AllUses)
        {
            machine.Reset();
            machine.Apply([new(StimulusKind.Phase, use.Index)], ref driver);
            for (int c = 0; c < paces.Length; c++)
            {
                paces[c][use.Index] = new(machine.Events[c].Ageing, machine.Events[c].Stress);
            }
        }

        return paces;
    }

    private static bool HasFixedLength(Plan plan) =>
        plan.Strategy.Outage is not { PausesWork: true, PausesAgeing: false }
        && !plan.Course.MayRejoin
        && plan.Course.MissionPhases.All(phase => phase.Duration is FixedTime);

    /// <summary>Where the hazard does not depend on the age, dormancy only slows the exposure.</summary>
    private sealed record Pattern(Pace[] Paces, double Dormancy, bool IsMemoryless)
    {
        public static Pattern Of(Component component, Pace[] paces) =>
            Array.Exists(paces, pace => pace.Ageing == Ageing.Dormant)
                ? new(paces, component.Dormancy, component.Life is Exponential)
                : new(paces, 1, false);

        public Cohort CohortOf(int[] members, PhaseUse[] uses, double reach)
        {
            double FactorAt(Pace pace) => pace.Ageing == Ageing.Dormant ? Dormancy : 1;

            double[] speeds = Array.ConvertAll(Paces, pace => pace.Stress * (IsMemoryless ? FactorAt(pace) : 1));
            double[] factors = Array.ConvertAll(Paces, pace => IsMemoryless ? 1 : FactorAt(pace));
            double exposure = uses
                .Where(use => speeds[use.Index] > 0)
                .Sum(use => use.Count * (use.Phase.Duration?.Mean ?? 0) * speeds[use.Index]);
            return new(members, Paces, speeds, factors, reach * exposure);
        }

        public bool Equals(Pattern? other) =>
            (Dormancy, IsMemoryless) == (other!.Dormancy, other.IsMemoryless)
            && Paces.AsSpan().SequenceEqual(other.Paces);

        public override int GetHashCode() => Paces.Aggregate(0, HashCode.Combine);
    }

    private readonly struct NothingHappens : IDriver
    {
        public bool Happens(Chance chance) => false;

        public void Take(Notice notice)
        {
        }
    }
}
