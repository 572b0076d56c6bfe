using Pms.Model.Binding;
using Pms.Model.Outlines;

namespace Pms.Studies.Tests;

/// <summary>
/// Every member of a plan shows in the outline and in a snapshot, or has no bearing. A new one is added here.
/// </summary>
public class SnapshotMemberTests
{
    private const string Text = """
        carry damage
        param wear = 30 ~ uniform(min: 20, max: 40)
        component A {
          life exponential(mean: wear); repair 2; restoration 0.5; repair_renews B; initial_age 3; repair_cost 7
        }
        component B {
          life exponential(mean: 9); repair 3; standby_life 40; start_failure 0.1 once; coverage 0.9; idle standby
        }
        component C, D {
          life exponential(mean: 8); dormancy 0.2; initial_failure 0.01; needs at_least(2, A, B, E); restart manual
        }
        component E { life exponential(mean: 8) }
        gate Left = spare(A, B)
        gate Right = spare(C, B)
        gate Vote = at_least(2, Left, Right, D, E)
        when E fails C with probability 0.3
        in_order D, E
        common_cause C, D beta 0.1
        watch W = pand(A, C)
        watch N = network(in -> A -> B -> out, in -> C -> D -> out, A -> D)
        phase P {
          duration 5; fails when Vote; stress A = 3; life A = exponential(mean: 6); renew E cost 4; on_failure Home
        }
        phase Q { duration until_repaired; active A }
        phase R { duration 6 }
        mission M = seq_or(P, Q)
        path Home = seq_or(R)
        strategy s {
          policy type_i; deadline 70; while_down paused; works 16 every 24; crews 2; stock A = 1 lead_time 11
          replace A at_age 8 takes 12 cost 5; inspect B every 2; downtime_cost 6; failure_cost 90
        }
        """;

    private static readonly (string Members, string Before, string After)[] Shown =
    [
        ("Plan.CarriesAge", "carry damage", "carry age"),
        ("Plan.Uncertain", "max: 40", "max: 41"),
        ("Plan.Events EventGraph.Components Component.Life", "wear = 30", "wear = 31"),
        ("Component.Name", "component E", "component F, E"),
        ("Component.Repair", "repair 2", "repair 4"),
        ("Component.Restoration", "restoration 0.5", "restoration 0.6"),
        ("Component.RepairRenews", "renews B", "renews C"),
        ("Component.InitialAge", "initial_age 3", "initial_age 4"),
        ("Component.RepairCost", "repair_cost 7", "repair_cost 8"),
        ("Component.StandbyLife", "standby_life 40", "standby_life 41"),
        ("Component.StartFailure", "0.1 once", "0.2 once"),
        ("Component.StartFailsOnlyOnce", " once", ""),
        ("Component.Coverage", "coverage 0.9", "coverage 0.8"),
        ("Component.Idle", "idle standby", "idle active"),
        ("Component.Dormancy", "dormancy 0.2", "dormancy 0.3"),
        ("Component.InitialFailure", "0.01", "0.02"),
        ("Component.Needs Need.Least", "(2, A, B, E)", "(3, A, B, E)"),
        ("Need.Component Need.Inputs", "(2, A, B, E)", "(2, A, B, B)"),
        ("Component.RestartsManually", "manual", "auto"),
        ("Component.StartFailsOnlyAsSpare", " once", " as_spare once"),
        ("Component.HazardShare Component.Group CommonCauseGroup.Factors", "beta 0.1", "beta 0.2"),
        ("CommonCauseGroup.Model", "beta 0.1", "mgl(0.1)"),
        ("CommonCauseGroup.Ways Component.Strikes Component.InitialShare", "beta 0.1", "beta 0.1 of initial_failure"),
        ("Component.StartShare", "beta 0.1", "beta 0.1 of life, start_failure"),
        ("CommonCauseGroup.Name Component.StandsForGroup", "common_cause C, D beta 0.1", ""),
        ("Component.Members", "C, D beta", "C, E beta"),
        ("EventGraph.Gates Gate.Kind", "spare(A, B)", "pand(A, B)"),
        ("Gate.Inputs", "spare(A, B)", "spare(B, A)"),
        ("Gate.Least", "(2, Left", "(3, Left"),
        ("Gate.Network Network.Blocks Network.Next Network.Previous", "A -> D)", "C -> B)"),
        ("Gate.Name", "Vote", "Poll"),
        ("Gate.Written",
            "gate Left = spare(A, B)\ngate Right = spare(C, B)",
            "gate Right = spare(C, B)\ngate Left = spare(A, B)"),
        ("EventGraph.Dependencies Dependency.Kind", "fails C with probability", "stresses C ="),
        ("Dependency.Trigger", "when E", "when D"),
        ("Dependency.Targets", "fails C", "fails C, D"),
        ("Dependency.Amount", "probability 0.3", "probability 0.4"),
        ("EventGraph.Holds Hold.IsExclusive", "in_order", "exclusive"),
        ("Hold.Members", "in_order D, E", "in_order E, D"),
        ("Plan.Watches Watch.Name", "watch W", "watch V"),
        ("Watch.Event Gate.Original", "pand(A, C)", "pand(C, A)"),
        ("Plan.Phases Phase.Name", "Q", "Shop"),
        ("Phase.Duration", "duration 5", "duration 6"),
        ("Phase.IsForever", "until_repaired", "forever"),
        ("Phase.Top", "when Vote", "when Vote or A"),
        ("Phase.Standings", "active A", "active A; repairs off A"),
        ("Phase.Stresses", "A = 3", "A = 4"),
        ("Phase.Lives", "mean: 6", "mean: 7"),
        ("Phase.Renewals Renewal.Component", "renew E", "renew D"),
        ("Renewal.Cost", "cost 4", "cost 3"),
        ("Phase.OnFailure", "; on_failure Home", ""),
        ("Plan.Mission SeqOr.Passes", "(P, Q)", "(Q, P)"),
        ("Plan.Paths SeqOr.Name", "Home", "Away"),
        ("Plan.Strategy Strategy.Name", "strategy s", "strategy t"),
        ("Strategy.Policy", "type_i", "type_ii"),
        ("Strategy.Deadline", "deadline 70", "deadline 71"),
        ("Strategy.RepairsOff", "crews 2", "crews 2; repairs off"),
        ("Strategy.PausesWhileDown", "paused", "ageing"),
        ("Strategy.Works WorkingHours.Length", "works 16", "works 15"),
        ("WorkingHours.Period", "every 24", "every 25"),
        ("Strategy.Crews", "crews 2", "crews 3"),
        ("Strategy.Stocks Stock.Components", "stock A", "stock A, B"),
        ("Stock.Parts", "= 1 lead", "= 2 lead"),
        ("Stock.LeadTime", "lead_time 11", "lead_time 12"),
        ("Strategy.Replacements Replacement.AtAge", "at_age 8", "at_age 9"),
        ("Replacement.Takes", "takes 12", "takes 13"),
        ("Replacement.Cost", "cost 5", "cost 6"),
        ("Strategy.Inspections", "B every 2", "B every 3"),
        ("Strategy.DowntimeCost", "downtime_cost 6", "downtime_cost 7"),
        ("Strategy.FailureCost", "failure_cost 90", "failure_cost 91"),
    ];

    private const string Operations = """
        currency EUR
        component A { state Worn after 11; state Bad after 12; initial_state Worn; life exponential(mean: 9); repair 2 }
        component B, C, D { life exponential(mean: 8); repair 3 }
        stoppage Rain { after 13; lasts 14; in P }
        phase P { work 90; output min(up(A, B), 7) - down(C); fails when A.Bad and B and C and D }
        phase Q { duration 5; works always }
        mission M = seq_or(P, Q)
        strategy s {
          policy type_ii; deadline 70; works 16 every 24; stock A = 1 holding 15
          crew Fitter {
            repairs A, B; count 1; works 8 every 24 from 6; delay 17; priority A, Oil; cost 18; call_cost 19
          }
          crew Hand { repairs C }
          task Oil { due every 21 first 22; due every 23 running B; takes 1.5; by Fitter; stops B; cost 25 }
          task Look { due when A.Worn; due in Q; finds C with probability 0.9; then Swap if D with probability 0.8 }
          task Swap { renews A older_than 26; restores D = 0.5 }
          fixed_cost 27; lost_output_cost 28
        }
        """;

    private static readonly (string Members, string Before, string After)[] ShownInOperations =
    [
        ("Plan.Currency", "EUR", "USD"),
        ("Component.States WearState.Name", "Bad", "Poor"),
        ("WearState.After", "after 11", "after 10"),
        ("Component.InitialState", "initial_state Worn", "initial_state Bad"),
        ("Plan.Stoppages Stoppage.Name", "Rain", "Snow"),
        ("Stoppage.After", "after 13", "after 10"),
        ("Stoppage.Lasts", "lasts 14", "lasts 10"),
        ("Stoppage.Phases", "in P", "in Q"),
        ("Phase.Work", "work 90", "work 91"),
        ("Phase.Output Output.Formula OutputChain.Operators", "- down", "+ down"),
        ("Output.Nominal OutputChain.Operands", " - down(C)", " - down(C) + 1"),
        ("OutputConstant.Value", "B), 7)", "B), 8)"),
        ("OutputCount.Gate", "down(C)", "down(D)"),
        ("OutputCount.CountsUp", "down(C)", "up(C)"),
        ("Phase.WorksAlways", "; works always", ""),
        ("Stock.Holding", "holding 15", "holding 10"),
        ("Strategy.NamedCrews Crew.Name", "Hand", "Mate"),
        ("Crew.Repairs", "repairs C", "repairs C, D"),
        ("Crew.Count", "count 1", "count 2"),
        ("Crew.Works", "works 8", "works 9"),
        ("WorkingHours.From", "from 6", "from 7"),
        ("Crew.Delay", "delay 17", "delay 10"),
        ("Crew.RanksOfRepairs", "priority A", "priority B"),
        ("Crew.RanksOfTasks", "A, Oil", "Oil, A"),
        ("Crew.Cost", "cost 18", "cost 10"),
        ("Crew.CallCost", "call_cost 19", "call_cost 10"),
        ("Strategy.Tasks PlannedTask.Name", "Look", "Peek"),
        ("PlannedTask.DueEvery CalendarDue.Interval", "every 21", "every 20"),
        ("CalendarDue.First", "first 22", "first 20"),
        ("PlannedTask.DueRunning MeterDue.Interval", "every 23", "every 20"),
        ("MeterDue.Component", "running B", "running C"),
        ("PlannedTask.DueWhen", "when A.Worn", "when A.Bad"),
        ("PlannedTask.DueIn", "due in Q", "due in P"),
        ("PlannedTask.Takes", "takes 1.5", "takes 2"),
        ("PlannedTask.Crew", "task Swap {", "task Swap { by Hand;"),
        ("PlannedTask.Renews TaskRenewal.Component", "renews A", "renews B"),
        ("TaskRenewal.OlderThan", "older_than 26", "older_than 20"),
        ("PlannedTask.Restores TaskRestoration.Component", "restores D", "restores C"),
        ("TaskRestoration.Share", "= 0.5", "= 0.6"),
        ("PlannedTask.Finds TaskFinding.Component", "finds C", "finds B"),
        ("TaskFinding.Probability", "probability 0.9", "probability 0.7"),
        ("PlannedTask.Stops", "stops B", "stops C"),
        ("PlannedTask.Then FollowUp.Task", "then Swap", "then Oil"),
        ("FollowUp.Condition", "if D", "if C"),
        ("FollowUp.Probability", "probability 0.8", "probability 0.7"),
        ("PlannedTask.Cost", "cost 25", "cost 20"),
        ("Strategy.FixedCost", "fixed_cost 27", "fixed_cost 20"),
        ("Strategy.LostOutputCost", "lost_output_cost 28", "lost_output_cost 20"),
    ];

    private const string Branches = """
        component A, B, C { life exponential(mean: 8) }
        phase P { duration 5; active A, B, C; leave when A to Home; leave when B }
        phase Q { duration 6; then Hold if C with probability 0.3; then Home with probability 0.4 }
        phase R { duration 7 }
        mission M = seq_or(P, Q, R)
        path Home = seq_or(R)
        path Hold = seq_or(R) rejoins Q
        path Side = seq_or(R) rejoins
        outcome Early = loss in P; outcome Hurt = loss with B
        """;

    private static readonly (string Members, string Before, string After)[] ShownInBranches =
    [
        ("Phase.Leaves", "leave when A to Home; leave when B", "leave when B; leave when A to Home"),
        ("Leave.When", "when B", "when C"),
        ("Leave.Path", "when B", "when B to Side"),
        ("Phase.Branches",
            "Hold if C with probability 0.3; then Home with probability 0.4",
            "Home with probability 0.4; then Hold if C with probability 0.3"),
        ("Branch.Path", "then Home", "then Side"),
        ("Branch.If", "if C", "if A"),
        ("Branch.Probability", "0.4", "0.5"),
        ("SeqOr.Rejoins", "Side = seq_or(R) rejoins", "Side = seq_or(R)"),
        ("SeqOr.RejoinsAt", "rejoins Q", "rejoins R"),
        ("Plan.OutcomeRules",
            "Early = loss in P; outcome Hurt = loss with B",
            "Hurt = loss with B; outcome Early = loss in P"),
        ("OutcomeRule.Name", "Hurt", "Harmed"),
        ("OutcomeRule.Ending Ending.Path", "loss with", "Home with"),
        ("OutcomeRule.Phases", "in P", "in P, Q"),
        ("OutcomeRule.With", "with B", "with C"),
    ];

    // A snapshot is in hours, and holds the values that parameters went into. Expectations are tested themselves. A
    // stock's name is a label, and the risk is an option of a run. Fits need a table, so FitCommandTests has them.
    private static readonly string[] WithoutBearing =
    [
        "Plan.Unit", "Plan.Parameters", "Plan.UnusedParameters", "Plan.Expectations", "Plan.Risk", "Plan.Fits",
        "Stock.Name", .. PlanMembers.OfOpenPsa,
    ];

    private static IEnumerable<(string Members, Mission Before, Mission After)> Edits =>
        EditsOf(Text, Shown).Concat(EditsOf(Operations, ShownInOperations)).Concat(EditsOf(Branches, ShownInBranches));

    [Test]
    public void AChangeOfAnyMemberShows() => Assert.That(
        Edits.Where(edit => Snapshots.Changes(edit.Before, edit.After).Length == 0).Select(edit => edit.Members),
        Is.Empty);

    // The outline's hash tells the shards of one plan from those of another.
    [Test]
    public void AChangeOfAnyMemberShowsInTheOutline()
    {
        static string HashOf(Mission mission) => new Outline(Binder.Bind(mission)).Hash;
        IEnumerable<string> unseen = Edits
            .Where(edit => HashOf(edit.Before) == HashOf(edit.After))
            .Select(edit => edit.Members);

        // Each value drawn for an uncertain parameter is bound to a plan with an outline of its own.
        Assert.That(unseen, Is.EqualTo(["Plan.Uncertain"]));
    }

    [Test]
    public void OutcomeLinesOfDifferentEndingsHaveNoOrder() => Assert.That(
        Snapshots.Changes(
            MissionFile.Parse($"{Branches}\noutcome Worn = success with A or C"),
            MissionFile.Parse($"outcome Worn = success with any(C, A)\n{Branches}")),
        Is.Empty);

    [Test]
    public void NoMemberIsLeftOut() => Assert.That(
        PlanMembers.All(WithoutBearing).Select(member => member.Name),
        Is.EquivalentTo(
            Shown.Concat(ShownInOperations).Concat(ShownInBranches)
                .SelectMany(edit => edit.Members.Split(' '))
                .Concat(WithoutBearing)));

    private static IEnumerable<(string, Mission, Mission)> EditsOf(
        string text, (string Members, string Before, string After)[] edits)
    {
        Mission mission = MissionFile.Parse(text);
        return edits.Select(edit =>
            (edit.Members, mission,
                MissionFile.Parse(text.Replace(edit.Before, edit.After, StringComparison.Ordinal))));
    }
}
