using Pms.Model.Plans;
using Pms.Reports.Charts;
using Pms.Reports.Drawing;
using Pms.Reports.Trees;

namespace Pms.Reports.Html;

/// <summary>The sections that show how missions turn out, and the ways that lead there.</summary>
internal static class CourseSections
{
    private const int MostPhases = 60;

    // Anything taller would be too small to read if it were shrunk to one sheet of paper.
    private const double TallestOnOneSheet = 1150;

    public static void Outcomes(this Document page, Result result)
    {
        (int Number, OutcomeResult Outcome)[] shown = OutcomeTables.Shown(result);
        page.Heading("Outcomes");

        // A run that was steered towards one outcome may not know the others.
        bool isWhole = Math.Abs(shown.Sum(each => each.Outcome.Probability.Value) - 1) < 0.02;
        if (isWhole)
        {
            string caption = "All missions, by their outcome. A part in a broken frame is drawn wider than its share.";
            page.Figure(new OutcomeBar(Slices(shown, result)).ToSvg, caption);
        }

        page.Table(OutcomeTables.Of(result));
    }

    /// <summary>Without a run it has the conditions and the written chances.</summary>
    public static void Course(this Document page, Plan plan, Result? result = null)
    {
        if (!CourseFlow.IsWorthDrawing(plan))
        {
            return;
        }

        var flow = new CourseFlow(plan, result, MostPhases);
        var narrow = new CoursePicture(flow, Document.NarrowChart);
        var wide = new CoursePicture(flow, Document.WideChart);
        string ToSvg(int width, string description)
        {
            CoursePicture picture = width == Document.WideChart ? wide : narrow;
            return Markup.Svg(picture.Width, picture.Height, description, picture.Content);
        }

        string chances = result is null
            ? ""
            : " Each chance is over all missions: that this happens at least once. Where several ways lead to one path "
                + "or outcome, only their total is known. A mission fails in a phase also by leaving it for a path "
                + "that does not rejoin, or on a path that rejoins from it.";
        string lines = wide.LacksLines || narrow.LacksLines ? " Where there is no room, a way has no line." : "";
        string caption = $"The phases, each with its ways out in the order in which they are judged.{chances}";
        page.Heading("The course");
        page.Figure(ToSvg, caption + flow.Omissions + lines, isTall: wide.Height > TallestOnOneSheet);
    }

    // Where not all fit, the risk and the worst are kept apart, since a sum would hide them.
    private static Slice[] Slices((int Number, OutcomeResult Outcome)[] outcomes, Result result)
    {
        var list = new OutcomeList(result.Plan);
        Slice SliceOf(int number, OutcomeResult outcome)
        {
            string odds = OutcomeTables.Odds(outcome.Probability) is [_, ..] known ? $", about {known}" : "";
            Gravity gravity = OutcomeTables.EndingsOf(list, number).Max(ending => ending switch
            {
                { IsPath: true } => Gravity.Abort,
                _ when ending == Ending.Loss => Gravity.Loss,
                _ => outcome.Name == OutcomeList.Success ? Gravity.Success : Gravity.Qualified,
            });
            return new(outcome.Name, outcome.Probability.Value, outcome.Probability.BriefText + odds, gravity);
        }

        Slice[] all = [.. outcomes.Select(each => SliceOf(each.Number, each.Outcome)).OrderBy(slice => slice.Gravity)];
        if (all.Length <= OutcomeBar.MostSlices)
        {
            return all;
        }

        Slice[] rest = all
            .OrderByDescending(slice => slice.Name == result.Risk || slice.Gravity == Gravity.Success)
            .ThenByDescending(slice => slice.Gravity)
            .ThenByDescending(slice => slice.Chance)
            .Skip(OutcomeBar.MostSlices - 1)
            .ToArray();
        double sum = rest.Sum(slice => slice.Chance);
        Slice others = new($"{rest.Length} others", sum, Chart.Exactly(sum).BriefText, rest.Max(each => each.Gravity));
        return [.. all.Except(rest).Append(others).OrderBy(slice => slice.Gravity)];
    }
}
