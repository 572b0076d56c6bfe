using Pms.Model.Distributions;

namespace Pms.Model.Plans;

/// <summary>How fast the system produces in a phase, per unit of time.</summary>
/// <param name="Formula">Its rate as it is written.</param>
/// <param name="Nominal">That rate with every event up that is not inactive.</param>
internal sealed record Output(OutputFormula Formula, double Nominal)
{
    /// <summary>Totals of a greater rate, and their squares, might not fit in a double.</summary>
    public const double MostRate = 1e100;

    public static Output Of(OutputFormula formula, EventGraph events, Standing[] standings) =>
        new(formula, RateOf(formula, new AllUp(events, standings)));

    /// <summary>While the system is up and at work.</summary>
    public double RateWith(IEventCounts counts) => RateOf(Formula, counts);

    // A negative rate counts as 0.
    private static double RateOf(OutputFormula formula, IEventCounts counts) => Math.Max(0, formula.ValueWith(counts));

    private sealed class AllUp(EventGraph events, Standing[] standings) : IEventCounts
    {
        public int UpAmong(int gate) => events.InputsOf(gate).Count(e => standings[e].HasFlag(Standing.Active));

        public int DownAmong(int gate) => 0;
    }
}

/// <summary>How many inputs of a gate are up, and how many down. An inactive one is neither.</summary>
internal interface IEventCounts
{
    int UpAmong(int gate);

    int DownAmong(int gate);
}

/// <summary>Arithmetic over counts of events, with its constants in the mission's unit.</summary>
internal abstract record OutputFormula
{
    /// <summary>The gates whose inputs it counts. They take part in the phase.</summary>
    public abstract IEnumerable<int> Gates { get; }

    public abstract double ValueWith(IEventCounts counts);
}

internal sealed record OutputConstant(double Value) : OutputFormula
{
    public override IEnumerable<int> Gates => [];

    public override double ValueWith(IEventCounts counts) => Value;
}

/// <summary><c>up(...)</c> or <c>down(...)</c>. What it counts are the inputs of an <c>any</c> gate.</summary>
internal sealed record OutputCount(int Gate, bool CountsUp) : OutputFormula
{
    public override IEnumerable<int> Gates => [Gate];

    public override double ValueWith(IEventCounts counts) => CountsUp ? counts.UpAmong(Gate) : counts.DownAmong(Gate);
}

internal enum OutputOperator
{
    Plus,
    Minus,
    Times,
    Over,
    Power,
    Min,
    Max,
}

/// <summary>Worked out from left to right, with an operator before each operand but the first.</summary>
internal sealed record OutputChain(OutputFormula[] Operands, OutputOperator[] Operators) : OutputFormula
{
    public override IEnumerable<int> Gates => Operands.SelectMany(operand => operand.Gates);

    public override double ValueWith(IEventCounts counts)
    {
        double value = Operands[0].ValueWith(counts);
        for (int i = 0; i < Operators.Length; i++)
        {
            value = Apply(Operators[i], value, Operands[i + 1].ValueWith(counts));
        }

        return value;
    }

    public static double Apply(OutputOperator sign, double left, double right) => sign switch
    {
        OutputOperator.Plus => left + right,
        OutputOperator.Minus => left - right,
        OutputOperator.Times => left * right,
        OutputOperator.Over => left / right,
        OutputOperator.Power => PortableMath.Pow(left, right),
        OutputOperator.Min => Math.Min(left, right),
        _ => Math.Max(left, right),
    };
}

/// <summary>
/// How long a phase's work would take at its nominal output. It is never a fixed time, since failures slow the work.
/// Only estimates of a mission's length read it.
/// </summary>
internal sealed class NominalDuration(Distribution work, double nominal) : Distribution
{
    // An output that is nothing until something fails has no pace of its own.
    private readonly double rate = nominal > 0 ? nominal : 1;

    public override double Mean => work.Mean / rate;

    public override double HazardBy(double age) => work.HazardBy(age * rate);

    public override double AgeAt(double hazard) => work.AgeAt(hazard) / rate;

    public override string ToString() => $"work {work}";
}
