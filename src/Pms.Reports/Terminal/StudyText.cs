using Pms.Model;

namespace Pms.Reports;

/// <summary>Analyses, comparisons, sweeps and searches, each written to be read as an answer.</summary>
internal static class StudyText
{
    private const int MostComponents = 25;
    private const int StrategiesPerTable = 6;

    public static string Of(Analysis analysis)
    {
        var page = new Page();
        if (analysis.Importance is { } importance)
        {
            Grid worths = Tables.Worths(importance);
            page.Line($"Importance, with {importance.Measure} as the risk").Table(worths.Header, worths.Rows.Take(MostComponents));
            page.Line(importance.All.Count > MostComponents ? $"{importance.All.Count - MostComponents} more are in the output of --format csv and --format json." : "").Gap();
        }

        if (analysis.Uncertainty is { } uncertainty)
        {
            page.Line($"Uncertain data: {Printable.Count(uncertainty.Samples)} samples of the parameters{(uncertainty.TrialsEach > 0 ? $", {Printable.Count(uncertainty.TrialsEach)} trials each, with the sampling noise taken out" : "")}");
            page.Table(Tables.Spreads(uncertainty, analysis.Result)).Gap().Bullets(uncertainty.Notes);
        }

        string more = page.ToString().TrimEnd();
        return ResultText.Of(analysis.Result) + (more.Length == 0 ? "" : $"\n{more}\n");
    }

    public static string Of(Comparison comparison)
    {
        Result first = comparison.Strategies[0];
        Page page = new Page().Line($"{Wording.Partial(comparison.Strategies.Any(result => result.IsPartial))}{first.Mission}: {Printable.List(comparison.Labels)}").Gap().Paragraph(StudyWording.Answer(comparison));
        string[] measures = [.. comparison.Strategies.SelectMany(result => result.Measures).Where(measure => measure.Value.IsDefined).Select(measure => measure.Key).Distinct()];
        string Label(string measure) => Wording.Label(measure, first);

        // Of a measure and its complement, one difference says it all.
        string[] mirrors = Array.ConvertAll(["reliability", "availability"], name => Wording.Legible(name, comparison.Strategies) == name ? "un" + name : name);
        foreach ((string Label, Result Result)[] sides in comparison.Labels.Zip(comparison.Strategies).Chunk(StrategiesPerTable))
        {
            page.Table(
                ["Measure", .. sides.Select(side => side.Label)],
                measures.Select(name => sides.Select(side => Wording.MeasureOf(side.Result, name) is { IsDefined: true } found ? Tables.Bounded(found) : "-").Prepend(Label(name)).ToArray()));
        }

        page.Table(
            [$"Against {comparison.Labels[0]}", "Measure", "Difference", Wording.Interval(first), "Significant"],
            comparison.Differences.SelectMany(difference => difference.Measures.Where(measure => measure.Value.IsDefined && !mirrors.Contains(measure.Key)).Select((measure, i) => new[]
            {
                i == 0 ? difference.Strategy : "", Label(measure.Key), (measure.Value.Value > 0 ? "+" : "") + measure.Value.ValueText, measure.Value.IntervalText,
                difference.Significant.Contains(measure.Key) ? "yes" : "no",
            })));
        page.Gap().Bullets([.. comparison.Notes, "'Significant' allows for the number of differences in the table, by Holm's method."]);
        return page.Gap().Line(Wording.Provenance(comparison.Strategies)).ToString();
    }

    public static string Of(Sweep sweep)
    {
        Result first = sweep.Points[0].Result;
        Page page = new Page().Line($"{Wording.Partial(sweep.IsPartial)}{first.Mission}, strategy {first.Strategy}, over {Printable.List(sweep.Parameters)}");
        page.Gap().Paragraph(StudyWording.Answer(sweep));
        string[] measures = StudyWording.MeasuresOf(sweep);
        page.Table(
            [.. sweep.Parameters, .. measures, "Target met"],
            sweep.Points.Select(point => (string[])
            [
                .. point.Values.Select(value => value.ToString(first.Plan.Unit)),
                .. measures.Select((name, i) => StudyWording.At(point, name) is var found && i == 0 ? found.ToString() : Tables.Bounded(found)),
                sweep.Target is null ? "" : StudyWording.Met(point.Result),
            ]));
        return page.Gap().Bullets(sweep.Notes).Gap().Line("At each point: " + Wording.Provenance([.. sweep.Points.Select(point => point.Result)])).ToString();
    }

    public static string Of(Finding finding)
    {
        Page page = new Page().Line($"{Wording.Partial(finding.IsPartial)}{finding.Plan.Mission.Name}, strategy {finding.Plan.Strategy.Name}").Gap().Paragraph(StudyWording.Answer(finding));
        page.Table(
            [finding.Parameter, finding.Target.Label, "Target met"],
            finding.Points.Select(point => new[]
            {
                (finding.Like with { Value = Printable.Rounded(point.Value, 6) }).ToString(finding.Plan.Unit), ResultRows.For(point.Result.Plan.Expectations[0], point.Result).ToString(), StudyWording.Met(point.Result),
            }));
        return page.Gap().Bullets(finding.Notes).Gap().Line("At each point: " + Wording.Provenance([.. finding.Points.Select(point => point.Result)])).ToString();
    }
}
