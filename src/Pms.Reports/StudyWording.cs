using Pms.Model;

namespace Pms.Reports;

/// <summary>The answer of a comparison, a sweep or a search, in a sentence or two.</summary>
internal static class StudyWording
{
    private const string TooNear = "too near to tell";

    public static string Answer(Comparison comparison)
    {
        string main = MainMeasure(comparison.Strategies);
        (string Label, Estimate Estimate)[] Ranked(string measure, int sign) =>
        [
            .. comparison.Labels.Zip(comparison.Strategies, (label, result) => (label, estimate: Wording.MeasureOf(result, measure)))
                .Where(side => side.estimate.IsDefined).OrderBy(side => sign * side.estimate.Value),
        ];
        string Best(string superlative, string measure, int sign)
        {
            if (Ranked(measure, sign) is not [var best, _, ..] ranked)
            {
                return "";
            }

            (string Label, Estimate Estimate) rival = ranked.Skip(1).FirstOrDefault(other => !AreApart(comparison, best, other, measure));
            Result first = comparison.Strategies[0];
            bool isBlind = !Wording.IsExact(first) && best.Estimate.IsMostlyUnseen(first.Confidence);
            return rival.Label is null ? $"The {superlative} {measure} is that of {best.Label}: {best.Estimate}. "
                : isBlind ? $"The trials show too little to rank {measure}: {best.Label} has {best.Estimate}, and {rival.Label} {rival.Estimate}. "
                : $"The {superlative} {measure} is that of {best.Label}: {best.Estimate}, but {rival.Label} is within the noise of it. ";
        }

        return ((IsRisk(main) ? Best("lowest", main, 1) : Best("highest", main, -1)) + Best("lowest", "cost", 1) + Best("lowest", "cost_rate", 1)).TrimEnd();
    }

    public static string Answer(Sweep sweep)
    {
        Result first = sweep.Points[0].Result;
        string meeting = sweep.Target is null ? "" : $" that meets {Target(sweep.Target)}", main = MeasuresOf(sweep)[0];
        Estimate[] found = [.. sweep.Points.Select(point => At(point, main)).Where(estimate => estimate.IsDefined).DefaultIfEmpty(Estimate.Undefined)];
        return sweep.Choice switch
        {
            { Point: { } point, Confirmation: { } fresh } =>
                (sweep.Choice.IsInDoubt ? "The trials show too little to rank the points. The lowest upper bound on " : "The lowest ")
                + $"{sweep.Choice.Minimized.Label}{meeting} is at {Printable.List(sweep.Parameters.Select((name, i) => $"{name} = {point.Values[i].ToString(first.Plan.Unit)}"))}. "
                + $"{(fresh.Trials > 0 ? "On fresh trials" : "There")}: {string.Join(", ", fresh.Plan.Expectations.Select(each => $"{each.Label} {ResultRows.For(each, fresh)}"))}.",
            not null when sweep.Target is not null && sweep.Points.Any(point => Met(point.Result) == TooNear) =>
                $"The trials confirm no point{meeting}. More of them might.",
            not null => $"There is no point{meeting}.",
            _ => $"{main} lies between {found.MinBy(estimate => estimate.Value).ValueText} and {found.MaxBy(estimate => estimate.Value).ValueText}."
                + (sweep.Target is null ? "" : $" The target {Target(sweep.Target)} is met at {sweep.Points.Count(point => Met(point.Result) == "yes")} of {sweep.Points.Count} points."),
        };
    }

    public static string Answer(Finding finding)
    {
        string unit = finding.Like.TimePower == 1 ? " " + finding.Plan.Unit.Symbol : finding.Like.TimePower == -1 ? " / " + finding.Plan.Unit.Symbol : "";
        string range = $"for {finding.Parameter} from {Printable.Number(finding.Points[0].Value)} to {Printable.Number(finding.Points[^1].Value)}{unit}";
        Estimate solution = finding.Solution;
        string value = finding.IsWhole ? Printable.Number(solution.Value) : solution.ValueText;
        string interval = solution.Low == solution.High || solution.StandardError == 0 ? ""
            : $" ({Wording.Interval(finding.Points[0].Result)} {(finding.IsWhole ? $"{Printable.Number(solution.Low)} to {Printable.Number(solution.High)}" : solution.IntervalText)})";
        return finding.Reach switch
        {
            Reach.Found => $"{Target(finding.Target)} is met where {finding.Parameter} is at {(finding.IsMetAbove ? "least" : "most")} {value}{unit}{interval}.",
            Reach.MetEverywhere => $"{Target(finding.Target)} is met at every value tried {range}.",
            Reach.Undecided => $"The trials show too little to tell where {Target(finding.Target)} is met {range}.",
            _ => $"{Target(finding.Target)} is out of reach {range}.",
        };
    }

    public static string Target(Expectation target)
    {
        string measure = target.Label + (target.Time is { } time ? $" at {Printable.Number(time)}" : "");
        return !double.IsFinite(target.Most) ? $"{measure} >= {Printable.Number(target.Least)}"
            : !double.IsFinite(target.Least) ? $"{measure} <= {Printable.Number(target.Most)}"
            : $"{measure} = {Printable.Number((target.Least + target.Most) / 2)} within {Printable.Number((target.Most - target.Least) / 2, 9)}";
    }

    /// <summary>Whether a result meets its plan's first expectation.</summary>
    public static string Met(Result result) => result.Plan.Expectations[0].IsMetBy(ResultRows.For(result.Plan.Expectations[0], result)) switch
    {
        true => "yes",
        false => "no",
        null => TooNear,
    };

    /// <summary>The few measures of a sweep that fit in a table, the one that matters most first.</summary>
    public static string[] MeasuresOf(Sweep sweep)
    {
        Result first = sweep.Points[0].Result;
        IEnumerable<string> asked = ResultRows.Overview(first).Skip(first.Measures.Count).Take(Math.Max(first.Plan.Expectations.Count, 1)).Select(row => row.Measure);
        Result[] results = [.. sweep.Points.Select(point => point.Result)];
        string[] usual = [MainMeasure(results), "survival", Wording.Legible("availability", results), "completion_time", "cost", "cost_rate"];
        return [.. asked.Concat(usual.Where(name => results.Any(result => Wording.MeasureOf(result, name).IsDefined))).DefaultIfEmpty("reliability").Distinct()];
    }

    /// <summary>The measure by which several runs are ranked.</summary>
    public static string MainMeasure(IReadOnlyList<Result> results) => Wording.Legible(Wording.MainMeasure(results[0]), results);

    /// <summary>Whether less of a main measure is better.</summary>
    public static bool IsRisk(string measure) => measure is "unreliability" or "unavailability";

    public static Estimate At(SweepPoint point, string measure) =>
        ResultRows.Overview(point.Result).Where(row => row.Measure == measure).Select(row => row.Estimate).FirstOrDefault(Estimate.Undefined);

    private static bool AreApart(Comparison comparison, (string Label, Estimate Estimate) a, (string Label, Estimate Estimate) b, string measure) =>
        comparison.Differences.FirstOrDefault(d => (d.Strategy, d.Against) == (a.Label, b.Label) || (d.Strategy, d.Against) == (b.Label, a.Label))?.Significant.Contains(measure)
        ?? (a.Estimate.Low > b.Estimate.High || b.Estimate.Low > a.Estimate.High);
}
