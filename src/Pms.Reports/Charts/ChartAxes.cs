using OxyPlot;
using OxyPlot.Axes;
using Pms.Model.Diagnostics;
using Pms.Reports.Drawing;

namespace Pms.Reports.Charts;

internal enum AxisScale
{
    /// <summary>With a margin beyond the values.</summary>
    Linear,

    /// <summary>Linear, from the least value to the greatest.</summary>
    Tight,
    Log,
}

/// <summary>Makes the axes of a chart of a given width, so that they cover its marks as well as its values.</summary>
internal sealed class ChartAxes(int width, IReadOnlyList<Mark> marks)
{
    /// <summary>A log scale has no place for less, and a linear one no steps that fine.</summary>
    public const double LeastOnLogScale = 1e-300;

    private const double RoomForUprightTitle = 290;

    public static bool CanShow(double value) => Math.Abs(value) < 1e300;

    public static Axis Ruled(Axis axis)
    {
        axis.TitleClippingLength = 1;
        axis.AxisTitleDistance = 8;
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = Palette.Gridline;
        axis.TicklineColor = Palette.Frame;
        return axis;
    }

    /// <summary>A log scale that ends near its values, and not at powers of ten.</summary>
    public Axis AcrossClosely(string title, double least, double most)
    {
        double margin = most > least ? Math.Exp(0.04 * (Math.Log(most) - Math.Log(least))) : 2;
        return Ruled(new RoundAxis(width > 500 ? 9 : 4)
        {
            Position = AxisPosition.Bottom,
            Title = Title(title, AxisScale.Log, width * 0.75),
            Minimum = least / margin,
            Maximum = most * margin,
            LabelFormatter = value => Printable.Number(value, most > 2 * least ? 6 : 12),
        });
    }

    public Axis Across(string title, IEnumerable<double> values, AxisScale scale = AxisScale.Linear)
    {
        (double least, double most) = Extent(values, marks.Where(mark => mark.IsUpright), scale);
        Axis axis = Numbered(least, most, scale);
        axis.Position = AxisPosition.Bottom;
        axis.Title = Title(title, scale, width * 0.75);

        // The ticks stand as far apart as the label of a round number near the end is wide.
        double step = Math.Pow(10, Math.Floor(Math.Log10((axis.Maximum - axis.Minimum) / 5)));
        string label = axis.LabelFormatter((Math.Floor(most / step) * step) + step);
        axis.IntervalLength = Math.Max(50, 24 + Lettering.Width(label, Lettering.FontSize));
        return axis;
    }

    public Axis Up(string title, IEnumerable<double> values, AxisScale scale = AxisScale.Linear)
    {
        (double least, double most) = Extent(values, marks.Where(mark => !mark.IsUpright), scale);
        Axis axis = Numbered(least, most, scale);
        axis.Position = AxisPosition.Left;
        axis.Title = Title(title, scale, RoomForUprightTitle);
        axis.IntervalLength = 36;
        return axis;
    }

    /// <summary>An axis with a name at each whole number, the first at the top.</summary>
    public Axis Rows(string title, IReadOnlyList<string> names)
    {
        double room = 0.33 * width;
        Dictionary<string, string> shortNames = ShortNames.Of(names, room);
        string[] labels = [.. names.Select(name => SvgCanvas.Fitted(shortNames[name], room))];
        return new LinearAxis
        {
            Position = AxisPosition.Left,
            Title = width > 500 && names.Count > 2 ? title : null,
            AxisTitleDistance = 10,
            Minimum = -0.6,
            Maximum = names.Count - 0.4,
            StartPosition = 1,
            EndPosition = 0,
            MajorStep = 1,
            MinorStep = 1,
            TickStyle = TickStyle.None,
            LabelFormatter = row => labels.ElementAtOrDefault((int)Math.Round(row)) ?? "",
        };
    }

    private static (double Least, double Most) Extent(
        IEnumerable<double> values, IEnumerable<Mark> crossing, AxisScale scale)
    {
        double[] all = values
            .Concat(crossing.Select(mark => mark.Value))
            .Where(value => CanShow(value) && (scale != AxisScale.Log || value > LeastOnLogScale))
            .Select(value => Math.Abs(value) < LeastOnLogScale ? 0 : value)
            .DefaultIfEmpty(1)
            .ToArray();
        return (all.Min(), all.Max());
    }

    private static Axis Numbered(double least, double most, AxisScale scale) =>
        Ruled(scale == AxisScale.Log ? Logarithmic(least, most) : Linear(least, most, scale));

    private static Axis Logarithmic(double least, double most) => new DecadeAxis
    {
        Minimum = Math.Pow(10, Math.Ceiling(Math.Log10(least)) - 1),
        Maximum = Math.Pow(10, Math.Floor(Math.Log10(most)) + 1),
        LabelFormatter = value => Printable.Number(value),
    };

    private static Axis Linear(double least, double most, AxisScale scale)
    {
        double margin = Margin(least, most, scale);
        var axis = new LinearAxis
        {
            Minimum = least == 0 ? 0 : least - margin,
            Maximum = most + margin,
            MinorTickSize = 0,
        };

        // Rounding may leave the tick at zero a little off it.
        bool IsZero(double value) => Math.Abs(value) < 1e-9 * (axis.Maximum - axis.Minimum);
        axis.LabelFormatter = value => Printable.Number(IsZero(value) ? 0 : value);
        return axis;
    }

    private static double Margin(double least, double most, AxisScale scale)
    {
        bool isFlat = most - least <= 1e-9 * Math.Abs(most);
        if (isFlat)
        {
            return most == 0 ? 1 : 0.05 * Math.Abs(most);
        }

        return scale == AxisScale.Tight ? 0 : 0.04 * (most - least);
    }

    private static string Title(string title, AxisScale scale, double room) =>
        SvgCanvas.Fitted(scale == AxisScale.Log ? title + " (log scale)" : title, room);

    /// <summary>A log scale with ticks at the roundest numbers of which it has enough.</summary>
    private sealed class RoundAxis(int mostTicks) : LogarithmicAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
        {
            int first = (int)Math.Floor(Math.Log10(Minimum));
            int decades = (int)Math.Ceiling(Math.Log10(Maximum)) - first;
            double[] Within(IEnumerable<double> ticks) => [.. ticks.Where(tick => tick >= Minimum && tick <= Maximum)];
            double[] Multiples(params int[] factors) => Within(
                Enumerable.Range(first, decades + 1).SelectMany(_ => factors, (power, by) => by * Math.Pow(10, power)));

            double step = Math.Pow(10, Math.Floor(Math.Log10((Maximum - Minimum) / 3)));
            double[] even = Within(Enumerable.Range(0, 32).Select(i => (Math.Floor(Minimum / step) + i) * step));
            double[] all = Array.Find([Multiples(1), Multiples(1, 2, 5)], ticks => ticks.Length >= 3) ?? even;
            int stride = 1 + (all.Length - 1) / mostTicks;
            majorTickValues = [.. all.Where((_, i) => i % stride == 0)];
            majorLabelValues = majorTickValues;
            minorTickValues = [];
        }
    }

    /// <summary>Labels only powers of ten, and no more of them than fit.</summary>
    private sealed class DecadeAxis : LogarithmicAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
        {
            int first = (int)Math.Round(Math.Log10(Minimum));
            int decades = (int)Math.Round(Math.Log10(Maximum)) - first;
            int step = 1 + decades / (IsHorizontal() ? 5 : 9);
            majorTickValues = Enumerable.Range(0, 1 + decades / step)
                .Select(i => Math.Pow(10, first + decades - i * step))
                .ToList();
            majorLabelValues = majorTickValues;
            minorTickValues = Enumerable.Range(first, step == 1 ? decades : 0)
                .SelectMany(power => Enumerable.Range(2, 8).Select(times => times * Math.Pow(10, power)))
                .ToList();
        }
    }
}
