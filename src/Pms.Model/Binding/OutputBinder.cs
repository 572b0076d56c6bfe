using Pms.Model.Declarations;
using Pms.Model.Diagnostics;
using Pms.Model.Plans;

namespace Pms.Model.Binding;

/// <summary>
/// Turns a phase's <c>output</c> into a formula. Its dimensions follow the rules of any quantity, with each count of
/// events as a bare number.
/// </summary>
internal sealed class OutputBinder(Arithmetic arithmetic, LogicBinder logic, Placed phase)
{
    private static readonly string[] Functions = ["up", "down", "min", "max"];

    private readonly Scope scope = phase.Scope;

    /// <summary>Null if it is faulty.</summary>
    public OutputFormula? Bind(Term term)
    {
        IEnumerable<Term> counts = term.AllTerms().Where(part => part is CallTerm { Function: "up" or "down" });
        Limits.RequireFew("This output has", "counts by 'up' and 'down'", counts.Select(count => count.At));
        Operand? rate = Coerced(OperandOf(term), -1, term);
        if (rate is { Kind.TimePower: not -1 })
        {
            string message = $"'output' is a rate, but this is {rate.Kind.Dimension}.";
            scope.Error(Code.Dimension, term.At, message, "Write, say, output up(Pump) * 3 / h.");
            return null;
        }

        return rate?.Formula;
    }

    private static OutputOperator SignOf(Operator sign) => sign switch
    {
        Operator.Plus => OutputOperator.Plus,
        Operator.Minus => OutputOperator.Minus,
        Operator.Times => OutputOperator.Times,
        Operator.Over => OutputOperator.Over,
        _ => OutputOperator.Power,
    };

    private static OutputChain Times(OutputFormula formula, double factor) =>
        new([formula, new OutputConstant(factor)], [OutputOperator.Times]);

    private Operand? OperandOf(Term term) => term switch
    {
        _ when !term.AllTerms().Exists(part => part is CallTerm) => Constant(term),
        CallTerm { Function: "up" or "down" } count => Count(count),
        CallTerm { Function: "min" or "max" } extreme => Extreme(extreme),
        CallTerm call => UnknownFunction(call),
        PrefixTerm { Operator: Operator.Plus } plus => OperandOf(plus.Operand),
        PrefixTerm { Operator: Operator.Minus } minus =>
            OperandOf(minus.Operand) is { } operand ? operand with { Formula = Times(operand.Formula, -1) } : null,
        ChainTerm { Operators: [>= Operator.Plus, ..] } chain =>
            Chain(chain.Operands, [.. chain.Operators.Select(SignOf)], chain),
        _ => Constant(term),
    };

    private Operand? Constant(Term term)
    {
        Amount amount = arithmetic.Evaluate(term, scope);
        return amount.IsBroken ? null : new(new OutputConstant(amount.Value), amount with { Value = 1 });
    }

    private Operand? Count(CallTerm call) => logic.BindCounted(call, phase) is >= 0 and var gate
        ? new(new OutputCount(gate, CountsUp: call.Function == "up"), new(1))
        : null;

    private Operand? UnknownFunction(CallTerm call)
    {
        string hint = LogicBinder.GateNames.Contains(call.Function)
            ? $"To count a gate, write up({call.Function}(...))."
            : Spelling.Choices(call.Function, Functions);
        return Fault(Code.UnknownName, call, $"An output has no function named '{call.Spelling}'.", hint);
    }

    private Operand? Extreme(CallTerm call)
    {
        if (call.Arguments.Count == 0 || call.Arguments.Any(argument => argument.Name is not null))
        {
            string hint = $"Write, say, {call.Function}(up(Pump), 2).";
            return Fault(Code.Arguments, call, $"'{call.Function}' takes a list of quantities without names.", hint);
        }

        OutputOperator sign = call.Function == "min" ? OutputOperator.Min : OutputOperator.Max;
        return Chain([.. call.Parts()], [.. Enumerable.Repeat(sign, call.Arguments.Count - 1)], call);
    }

    // The formula stays flat, however long the chain is.
    private Operand? Chain(IReadOnlyList<Term> terms, OutputOperator[] signs, Term whole)
    {
        Operand[] operands = [.. terms.Select(OperandOf).OfType<Operand>()];
        if (operands.Length < terms.Count)
        {
            return null;
        }

        // A number written here is in this file's unit, which may not be that of the parameter that it meets.
        if (Array.Exists(operands, operand => operand.Kind.Home is not null))
        {
            operands = [.. operands.Select(operand => operand with { Kind = Arithmetic.AtHome(operand.Kind, scope) })];
        }

        return signs switch
        {
            [] => operands[0],
            [OutputOperator.Power] => Power(operands[0], operands[1], whole),
            [OutputOperator.Times or OutputOperator.Over, ..] => Product(operands, signs, terms),
            _ => OfOneDimension(operands, signs, whole),
        };
    }

    private Operand? Power(Operand root, Operand exponent, Term whole)
    {
        if (exponent.Kind.TimePower != 0)
        {
            string message = $"An exponent is a plain number, but this one is {exponent.Kind.Dimension}.";
            return Fault(Code.Dimension, whole, message);
        }

        double? power = (exponent.Formula as OutputConstant)?.Value;
        if (power is null && root.Kind.TimePower != 0)
        {
            string message = $"This raises {root.Kind.Dimension} to a power that varies, so it has no one dimension.";
            return Fault(Code.Dimension, whole, message);
        }

        Amount kind = root.Kind with { TimePower = root.Kind.TimePower * (power ?? 0) + 0 };
        return new(new OutputChain([root.Formula, exponent.Formula], [OutputOperator.Power]), kind);
    }

    private Operand? Product(Operand[] factors, OutputOperator[] signs, IReadOnlyList<Term> terms)
    {
        Amount kind = factors[0].Kind;
        for (int i = 1; i < factors.Length; i++)
        {
            bool divides = signs[i - 1] == OutputOperator.Over;
            if (divides && factors[i].Formula is OutputConstant { Value: 0 })
            {
                return Fault(Code.Range, terms[i], "This divides by zero.");
            }

            Amount factor = factors[i].Kind;
            kind = Arithmetic.Joined(1, kind.TimePower + (divides ? -1 : 1) * factor.TimePower, kind, factor);
        }

        return new(new OutputChain([.. factors.Select(factor => factor.Formula)], signs), kind);
    }

    // A sum, a least or a greatest. Its bare operands take the dimension of the others.
    private Operand? OfOneDimension(Operand[] written, OutputOperator[] signs, Term whole)
    {
        Amount kind = (Array.Find(written, operand => !operand.Kind.IsBare) ?? written[0]).Kind;
        List<OutputFormula> formulas = [];
        foreach (Operand each in written)
        {
            if (Coerced(each, kind.TimePower, whole) is not { } operand)
            {
                return null;
            }

            if (operand.Kind.TimePower != kind.TimePower)
            {
                string verb = whole is CallTerm ? "compares" : "adds";
                return Fault(Code.Dimension, whole, $"This {verb} {kind.Dimension} and {operand.Kind.Dimension}.");
            }

            formulas.Add(operand.Formula);
            kind = Arithmetic.Joined(1, kind.TimePower, kind, operand.Kind);
        }

        return new(new OutputChain([.. formulas], signs), kind);
    }

    private Operand? Coerced(Operand? operand, double timePower, Term term)
    {
        if (operand is null || arithmetic.Coerce(operand.Kind, timePower, term, scope) is not { IsBroken: false } one)
        {
            return null;
        }

        return new(one.Value == 1 ? operand.Formula : Times(operand.Formula, one.Value), one with { Value = 1 });
    }

    private Operand? Fault(Code code, Term term, string message, string? hint = null)
    {
        scope.Error(code, term.At, message, hint);
        return null;
    }

    /// <summary>A part of the formula, and an amount of 1 with its dimension.</summary>
    private sealed record Operand(OutputFormula Formula, Amount Kind);
}
