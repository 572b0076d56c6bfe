using Pms.Model.Outlines;
using Pms.Model.Plans;
using Pms.Reports.Drawing;

namespace Pms.Reports;

/// <summary>The outcomes of a run or of a comparison, as a terminal and a page both show them.</summary>
internal static class OutcomeTables
{
    private const int LongestMeaning = 36;

    /// <summary>
    /// The outcomes that say something, each with its number. Success and loss alone only repeat the reliability, and
    /// an ending that a line claims whole has no trials.
    /// </summary>
    public static (int Number, OutcomeResult Outcome)[] Shown(Result result)
    {
        Plan plan = result.Plan;
        var list = new OutcomeList(plan);
        bool HasTrials(int number) => number == plan.Risk || list.RuleThatEmpties(number) is null;

        return plan.TellsOutcomes || plan.Paths.Length > 0
            ? [.. result.Outcomes.Index().Where(each => each.Item.Probability.IsDefined && HasTrials(each.Index))]
            : [];
    }

    /// <summary>Their names among the figures of these runs, where the runs have them there.</summary>
    public static string[] Keys(IEnumerable<Result> results) => results
        .Where(result => result.Plan.TellsOutcomes)
        .SelectMany(Shown)
        .Select(each => OutcomeList.KeyOf(each.Outcome.Name))
        .Distinct()
        .ToArray();

    public static Grid Of(Result result) => Of(result, new(result.Plan), new(result.Plan));

    private static Grid Of(Result result, OutcomeList list, Outline outline) => Grid.Of(
        ["Outcome", "Chance", Wording.Interval(result), "About", "Trials that end in"],
        Shown(result),
        each =>
        [
            each.Outcome.Name,
            each.Outcome.Probability.ValueText,
            Wording.ShowsInterval(each.Outcome.Probability, result) ? each.Outcome.Probability.IntervalText : "",
            Odds(each.Outcome.Probability),
            Lettering.Fit(Meaning(list, outline, each.Number), 1, LongestMeaning),
        ]);

    /// <summary>"1 in 830", for a chance that is small and well enough known. Otherwise nothing.</summary>
    public static string Odds(Estimate chance) =>
        chance.Value is > 0 and < 0.1 && chance.High <= 2 * chance.Value ? $"1 in {Wording.OneIn(chance.Value)}" : "";

    /// <summary>The differences in the measures, and then in the outcomes that are among the runs' figures.</summary>
    public static OrderedDictionary<string, Estimate> Figures(Difference difference, Comparison comparison)
    {
        string[] shown = Keys(comparison.Strategies);
        return new(difference.Measures.Concat(difference.Outcomes
            .Select(outcome => KeyValuePair.Create(OutcomeList.KeyOf(outcome.Name), outcome.Probability))
            .Where(figure => shown.Contains(figure.Key))));
    }

    /// <summary>Those of the trials that have an outcome.</summary>
    public static IEnumerable<Ending> EndingsOf(OutcomeList list, int outcome) =>
        list.EndingOf(outcome) is { } own ? [own] : list.RulesOf(outcome).Select(rule => rule.Ending);

    private static string Meaning(OutcomeList list, Outline outline, int outcome)
    {
        if (list.EndingOf(outcome) is not { } ending)
        {
            return string.Join("; ", list.RulesOf(outcome).Select(outline.Claim));
        }

        return list.RulesOf(ending).Any() ? $"{list.Names[outcome]}, other than those above" : "";
    }
}
