using System.Collections.Immutable;
using Pms.Model.Binding;
using Pms.Model.Declarations;
using Pms.Model.Diagnostics;

namespace Pms.Formats.OpenPsa;

/// <summary>
/// Turns the formulas of Open-PSA gates into logic. The mission language has no constants, so house events are folded
/// away, and a gate beneath which one has been set gets a variant of its own.
/// </summary>
internal sealed class Formulas
{
    /// <summary>These two stand for the constants while formulas are folded, and are known by reference.</summary>
    public static readonly Term True = new BrokenTerm();
    public static readonly Term False = new BrokenTerm();

    /// <summary>No house event has been set.</summary>
    public static readonly ImmutableDictionary<Definition, bool> AsDefined =
        ImmutableDictionary<Definition, bool>.Empty;

    private static readonly string[] Connectives =
    [
        "and", "or", "atleast", "not", "xor", "nand", "nor", "iff", "imply", "cardinality",
        "gate", "basic-event", "house-event", "event", "constant",
    ];

    private readonly Definitions model;
    private readonly DiagnosticList diagnostics;
    private readonly Dictionary<Element, Definition?> referents = [];
    private readonly Dictionary<Definition, Term> folded = [];
    private readonly Dictionary<Definition, List<Definition>> inputsOfGates = [];

    // By a gate and those of its inputs that are not as defined.
    private readonly Dictionary<(Definition Gate, string Changes), Term> variants = [];
    private long reread;

    // Under the house events that are now set: each gate that has been looked at, with null if it is as defined.
    private readonly Dictionary<Definition, Term?> varied = [];
    private ImmutableDictionary<Definition, bool> houses = AsDefined;
    private string current = "";

    public Formulas(Definitions model, DiagnosticList diagnostics)
    {
        this.model = model;
        this.diagnostics = diagnostics;
        IEnumerable<Definition> gates = model.All.Where(each => each.Kind == "gate");
        foreach (Definition gate in DependencyOrder.Of(gates, GatesIn, ReportCycle))
        {
            current = gate.Name;
            Term logic = gate.Element.Holds(1, 1, diagnostics) ? Logic(gate.Element.Children[0]) : False;
            folded[gate] = logic;
            if (!IsConstant(logic))
            {
                Gates[gate.Name] = Declaration.Of(Keyword.Gate, logic, gate.Term);
            }
        }
    }

    /// <summary>By name, the gates that are not constant.</summary>
    public Dictionary<string, Declaration> Gates { get; } = [];

    /// <summary>The gates that another reads.</summary>
    public HashSet<Definition> Read { get; } = [];

    public static bool IsConstant(Term term) => ReferenceEquals(term, True) || ReferenceEquals(term, False);

    public static Term All(Term[] inputs, SourceSpan at) => AtLeast(inputs.Length, inputs, at);

    /// <summary>A gate's name, or that of its variant, or the constant that it comes to.</summary>
    public Term Under(ImmutableDictionary<Definition, bool> set, Definition gate)
    {
        Vary([gate], set);
        return ValueOf(gate, gate.Element.At);
    }

    /// <summary>The logic of a formula that an event tree collects.</summary>
    public Term Collected(Element formula, ImmutableDictionary<Definition, bool> set)
    {
        Vary(Resolve(formula, "").FindAll(IsGate), set);
        current = "collect-formula";
        return Logic(formula);
    }

    /// <summary>The house events that are set after a <c>set-house-event</c>.</summary>
    public ImmutableDictionary<Definition, bool> After(Element instruction, ImmutableDictionary<Definition, bool> set)
    {
        if (instruction["direction"] is not (null or "forward") and var direction)
        {
            Fault(Code.Unsupported, instruction.At, $"The direction '{direction}' is not supported, only 'forward'.");
        }

        if (instruction.Children is not [{ Tag: "constant" or "bool" } constant])
        {
            Fault(Code.Syntax, instruction.At, "<set-house-event> holds one <constant>.");
            return set;
        }

        var reference = new Element("house-event", instruction.At, [("name", instruction["name"] ?? "")]);
        return model.Resolve(reference, "") is { } house ? set.SetItem(house, constant.Truth(diagnostics)) : set;
    }

    private static bool IsGate(Definition definition) => definition.Kind == "gate";

    private static Term Not(Term term, SourceSpan at) => term switch
    {
        _ when ReferenceEquals(term, True) => False,
        _ when ReferenceEquals(term, False) => True,
        _ => new PrefixTerm(Operator.Not, term) { At = at },
    };

    private static Term AtLeast(double vote, Term[] inputs, SourceSpan at)
    {
        List<Term> open = new(inputs.Length);
        foreach (Term input in inputs)
        {
            vote -= ReferenceEquals(input, True) ? 1 : 0;
            if (!IsConstant(input))
            {
                open.Add(input);
            }
        }

        return vote switch
        {
            <= 0 => True,
            _ when vote > open.Count => False,
            _ when open.Count == 1 => open[0],
            1 => CallTerm.Of("any", open) with { At = at },
            _ when vote == open.Count => CallTerm.Of("all", open) with { At = at },
            _ => CallTerm.Of("at_least", open.Prepend(new NumberTerm(vote) { At = at })) with { At = at },
        };
    }

    // It is associative, so it is true where an even number of its inputs are false.
    private static Term Iff(Term[] inputs, SourceSpan at) =>
        inputs.Length % 2 == 0 ? Not(Xor(inputs, at), at) : Xor(inputs, at);

    private static Term Xor(Term[] inputs, SourceSpan at)
    {
        Term[] open = Array.FindAll(inputs, input => !IsConstant(input));
        Term odd = open switch
        {
            [] => False,
            [var only] => only,
            _ => new ChainTerm(open, [.. open.Skip(1).Select(_ => Operator.Xor)]) { At = at },
        };
        return inputs.Count(input => ReferenceEquals(input, True)) % 2 == 0 ? odd : Not(odd, at);
    }

    private void ReportCycle(List<Definition> cycle)
    {
        string way = DependencyOrder.Describe(cycle.Select(gate => gate.Name));
        diagnostics.Error(Code.Cycle, cycle[0].Element.At, $"The gate '{cycle[0].Name}' is part of a cycle: {way}.");
    }

    private List<Definition> GatesIn(Definition gate)
    {
        inputsOfGates[gate] = Resolve(gate.Element, gate.Scope);
        List<Definition> gates = inputsOfGates[gate].FindAll(IsGate);
        Read.UnionWith(gates);
        return gates;
    }

    // The gates and house events that it refers to.
    private List<Definition> Resolve(Element holder, string scope)
    {
        List<Definition> inputs = [];
        foreach (Element reference in holder.Descendants().FindAll(Definitions.IsEventReference))
        {
            Definition? input = model.Resolve(reference, scope);
            referents[reference] = input;
            if (input is { Kind: "gate" or "house-event" })
            {
                inputs.Add(input);
            }
        }

        return inputs;
    }

    private Term ValueOf(Definition definition, SourceSpan at)
    {
        if (definition.Kind == "house-event")
        {
            return houses.TryGetValue(definition, out bool isTrue) ? isTrue ? True : False : DefaultOf(definition);
        }

        return varied.GetValueOrDefault(definition)
            ?? (folded.TryGetValue(definition, out Term? logic) && IsConstant(logic)
                ? logic
                : new NameTerm(definition.Name) { At = at });
    }

    private Term DefaultOf(Definition house) => house.Element.Children switch
    {
        [] => False,
        [{ Tag: "constant" } constant] => constant.Truth(diagnostics) ? True : False,
        [var other, ..] => Fault(Code.Syntax, other.At, "A house event holds one <constant>."),
    };

    // Sets the house events, and makes the variants that these gates and those beneath them then need.
    private void Vary(List<Definition> gates, ImmutableDictionary<Definition, bool> set)
    {
        if (set != houses)
        {
            houses = set;
            varied.Clear();
        }

        List<Definition> New(List<Definition> events) =>
            events.FindAll(each => !set.IsEmpty && IsGate(each) && !varied.ContainsKey(each));

        foreach (Definition gate in DependencyOrder.Of(New(gates), gate => New(inputsOfGates[gate]), ReportCycle))
        {
            CountRereading(inputsOfGates[gate].Count, gate);
            string[] changes = [.. inputsOfGates[gate].Select(ChangeOf)];
            varied[gate] = changes.Any(change => change.Length > 0) ? VariantOf(gate, string.Join('"', changes)) : null;
        }
    }

    // Phases and routes that set house events multiply the gates of a small file.
    private void CountRereading(int elements, Definition gate)
    {
        reread += elements;
        if (reread > Limits.References)
        {
            const string Subject = "Read again for each setting of the house events, the gates have";
            throw Limits.Passed(Subject, Limits.References, "inputs", gate.Element.At);
        }
    }

    // Empty if the input is as defined.
    private string ChangeOf(Definition input)
    {
        Term value = ValueOf(input, input.Element.At);
        bool isChanged = IsGate(input) ? varied[input] is not null : !ReferenceEquals(value, DefaultOf(input));
        return value switch
        {
            _ when !isChanged => "",
            NameTerm variant => variant.Name,
            _ => ReferenceEquals(value, True) ? "1" : "0",
        };
    }

    private Term VariantOf(Definition gate, string changes)
    {
        if (!variants.TryGetValue((gate, changes), out Term? variant))
        {
            current = gate.Name;
            CountRereading(gate.Element.Descendants().Count, gate);
            Term logic = Logic(gate.Element.Children[0]);
            variant = IsConstant(logic) ? logic : NewGate("variant", logic);
            variants[(gate, changes)] = variant;
        }

        return variants.Count <= Limits.Events ? variant : throw Limits.TooManyEvents(gate.Element.At);
    }

    private Term Logic(Element formula)
    {
        SourceSpan at = formula.At;
        if (Definitions.IsEventReference(formula))
        {
            return referents[formula] is { } referent ? ValueOf(referent, at) : False;
        }

        if (!Connectives.Contains(formula.Tag))
        {
            string message = $"<{formula.Tag}> is not a formula.";
            return Fault(Code.Unsupported, at, message, Spelling.Choices(formula.Tag, Connectives));
        }

        (int least, int most) = formula.Tag switch
        {
            "constant" => (0, 0),
            "not" => (1, 1),
            "imply" => (2, 2),
            _ => (1, int.MaxValue),
        };
        Term[] inputs = [.. formula.Children.Select(Logic)];
        if (!formula.Holds(least, most, diagnostics))
        {
            return False;
        }

        return formula.Tag switch
        {
            "constant" => formula.Truth(diagnostics) ? True : False,
            "or" => AtLeast(1, inputs, at),
            "and" => AtLeast(inputs.Length, inputs, at),
            "atleast" => AtLeast(Vote(formula), inputs, at),
            "not" => Not(inputs[0], at),
            "nor" => Not(AtLeast(1, inputs, at), at),
            "nand" => Not(AtLeast(inputs.Length, inputs, at), at),
            "xor" => Xor(inputs, at),
            "iff" => Iff(inputs, at),
            "imply" => AtLeast(1, [Not(inputs[0], at), inputs[1]], at),
            _ => Cardinality(formula, [.. inputs.Select(Named)]),
        };
    }

    private double Vote(Element formula)
    {
        double vote = formula.Number("min", diagnostics, isWhole: true);
        if (vote < 0 || vote > formula.Children.Count)
        {
            string message = $"The vote is {Printable.Number(vote)}, "
                + $"but it must lie between 0 and the number of inputs, which is {formula.Children.Count}.";
            Fault(Code.Vote, formula.At, message);
        }

        return vote;
    }

    private Term Cardinality(Element formula, Term[] inputs)
    {
        double least = Vote(formula);
        double most = formula.Number("max", diagnostics, isWhole: true);
        SourceSpan at = formula.At;
        return most < least
            ? Fault(Code.Vote, at, "The 'max' of this <cardinality> is below its 'min'.")
            : AtLeast(2, [AtLeast(least, inputs, at), Not(AtLeast(most + 1, inputs, at), at)], at);
    }

    // A cardinality reads each input twice. Without a name, nested ones would double at every level.
    private Term Named(Term logic) => logic is NameTerm || IsConstant(logic) ? logic : NewGate("part", logic);

    private NameTerm NewGate(string kind, Term logic)
    {
        var name = new NameTerm($"{current} ({kind} {Gates.Count + 1})") { At = logic.At };
        if (model.Event(name.Name) is not null)
        {
            string message = $"The name '{name.Name}' is needed for this formula.";
            throw new MissionException(Code.DeclaredTwice, message, at: logic.At);
        }

        Gates[name.Name] = Declaration.Of(Keyword.Gate, logic, name);
        return name;
    }

    private Term Fault(Code code, SourceSpan at, string message, string? hint = null)
    {
        diagnostics.Error(code, at, message, hint);
        return False;
    }
}
