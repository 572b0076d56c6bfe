using Pms.Model.Declarations;
using Pms.Model.Diagnostics;

namespace Pms.Model.Binding;

/// <summary>The names of events, and the way from a name as written to what it stands for.</summary>
internal sealed class EventNames(Quantities quantities)
{
    private readonly Dictionary<string, Symbol> symbols = [];
    private readonly HashSet<NameTerm> unknown = new(ReferenceEqualityComparer.Instance);
    private long references;

    public Census Census { get; } = new();

    public IEnumerable<string> All => symbols.Keys;

    /// <summary>How many events a name declares, or NaN.</summary>
    public double SizeOf(NameTerm name, Scope scope) =>
        name.Index is null ? 1 : quantities.In(scope).Whole(name.Index, "the size of an array", 1);

    /// <summary>Declares one event, or with an index an array of so many, and returns the events.</summary>
    public Symbol[] Declare(NameTerm name, Scope scope)
    {
        if (name.Member is not null)
        {
            scope.Error(Code.Syntax, name.At, "A name with a '.' in it must be in double quotes.");
        }

        Symbol? declared = Add(scope.Prefix + name.Name, name.At, scope);
        double size = SizeOf(name, scope);
        if (declared is null || double.IsNaN(size))
        {
            declared?.IsBroken = true;
            return [];
        }

        Census.AddEvents(size, name.At);
        if (name.Index is not null)
        {
            Symbol? Member(int index) => Add($"{declared.Name}[{index}]", name.At, scope);
            declared.Members = [.. Enumerable.Range(1, (int)size).Select(Member).OfType<Symbol>()];
        }

        return declared.Members ?? [declared];
    }

    /// <summary>Declares the events <c>X.Worn</c> and so on of one component.</summary>
    public void DeclareStates(Symbol component, IReadOnlyList<NameTerm> states, Scope scope)
    {
        Limits.RequireFew("This component has", "states of wear", states.Select(state => state.At));
        Census.AddEvents(states.Count, component.At);
        Symbol? State(NameTerm name) => Add($"{component.Name}.{name.Name}", name.At, scope);
        component.States = [.. states.Select(State).OfType<Symbol>()];
        foreach (Symbol state in component.States)
        {
            state.IsState = true;
        }
    }

    /// <summary>Whether an event outside any part has this name.</summary>
    public bool Declares(string name) => symbols.ContainsKey(name);

    /// <summary>What the name stands for, with an array spread into its members. Null if unknown or faulty.</summary>
    public Symbol[]? Resolve(NameTerm name, Scope scope) => Resolve(name, scope, out _);

    public Symbol[]? Resolve(NameTerm name, Scope scope, out bool isArray)
    {
        Symbol[]? found = Find(name, scope);
        isArray = found is { Length: > 1 } or [{ Members: not null }];
        found = isArray ? [.. found!.SelectMany(symbol => symbol.Members ?? [symbol])] : found;
        CountReferences(found?.Length ?? 0, name.At);
        return found;
    }

    /// <summary>Counts the events that a list or a gate comes to.</summary>
    /// <exception cref="MissionException">They take the mission past the limit.</exception>
    public void CountReferences(long count, SourceSpan at)
    {
        references += count;
        if (references > Limits.References)
        {
            throw Limits.Passed("The mission's lists and gates name", Limits.References, "events", at);
        }
    }

    public IEnumerable<Symbol> Resolve(IEnumerable<NameTerm> names, Scope scope) =>
        names.SelectMany(name => Resolve(name, scope) ?? []);

    /// <summary>The numbers of the events in a list, without the faulty ones.</summary>
    public int[] Events(IEnumerable<NameTerm> names, Scope scope) =>
        [.. Resolve(names, scope).Select(symbol => symbol.Event).Where(e => e >= 0)];

    /// <summary>A list in which only components may stand.</summary>
    public int[] Components(IEnumerable<NameTerm> names, Scope scope, string what)
    {
        List<int> components = [];
        foreach (NameTerm name in names)
        {
            foreach (Symbol symbol in Resolve(name, scope) ?? [])
            {
                if (symbol.IsComponent)
                {
                    components.Add(symbol.Event);
                }
                else
                {
                    string kind = symbol.IsState ? "a state of wear" : "a gate";
                    scope.Error(Code.WrongKind, name.At, $"'{what}' takes components, but '{symbol.Name}' is {kind}.");
                }
            }
        }

        return [.. components];
    }

    private Symbol? Add(string name, SourceSpan at, Scope scope)
    {
        Census.AddName(name, at);
        var symbol = new Symbol(name, at);
        if (symbols.TryAdd(name, symbol))
        {
            return symbol;
        }

        scope.DeclaredTwice(name, at, symbols[name].At);
        return null;
    }

    private Symbol[]? Find(NameTerm name, Scope scope)
    {
        Symbol[]? found = FindFirstLink(name, scope);
        for (NameTerm? link = name; link is not null && found is not null; link = link.Member)
        {
            if (Array.Exists(found, symbol => symbol.IsBroken))
            {
                return null;
            }

            found = link.Index is null ? found : Indexed(found, link, scope);
            found = found is not null && link.Member is { } member ? Members(found, member, scope) : found;
        }

        return found;
    }

    // The 'Node' of Node[3].Cpu. A template's own names hide those of the file.
    private Symbol[]? FindFirstLink(NameTerm name, Scope scope)
    {
        if (scope.Each is var (each, member) && each == name.Name)
        {
            return [member];
        }

        if (!scope.Arguments.TryGetValue(name.Name, out TemplateArgument? passed))
        {
            Symbol? symbol =
                symbols.GetValueOrDefault(scope.Prefix + name.Name) ?? symbols.GetValueOrDefault(name.Name);
            return symbol is null ? Unknown(name, scope.Prefix, "", scope) : [symbol];
        }

        if (passed.Term is NameTerm given)
        {
            return Find(given, passed.Scope);
        }

        string hint = $"'{name.Name}' is used as one {name.At.SeenFrom(passed.Term.At)}.";
        passed.Scope.Expected("the name of a component or a gate", passed.Term, hint);
        return null;
    }

    private Symbol[]? Indexed(Symbol[] arrays, NameTerm name, Scope scope)
    {
        double index = quantities.In(scope).Whole(name.Index!, "an index", 1);
        if (Array.Find(arrays, array => index > (array.Members?.Length ?? 0)) is { } tooShort)
        {
            string problem = tooShort.Members is { } members ? $"has members 1 to {members.Length}" : "is not an array";
            string message = $"There is no '{tooShort.Name}[{Printable.Number(index)}]': '{tooShort.Name}' {problem}.";
            scope.Error(Code.UnknownEvent, name.At, message);
            return null;
        }

        return double.IsNaN(index) ? null : [.. arrays.Select(array => array.Members![(int)index - 1])];
    }

    private Symbol[]? Members(Symbol[] parts, NameTerm member, Scope scope)
    {
        List<Symbol> members = [];
        foreach (Symbol part in parts.SelectMany(part => part.Members ?? [part]))
        {
            if (!symbols.TryGetValue($"{part.Name}.{member.Name}", out Symbol? symbol))
            {
                if (part.IsComponent)
                {
                    return UnknownState(part, member, scope);
                }

                return part.IsBroken ? null : Unknown(member, part.Name + ".", part.Name + ".", scope);
            }

            members.Add(symbol);
        }

        return [.. members];
    }

    private Symbol[]? UnknownState(Symbol component, NameTerm name, Scope scope)
    {
        if (unknown.Add(name))
        {
            string[] states = [.. component.States.Select(state => state.Name[(component.Name.Length + 1)..])];
            string message = $"The component '{component.Name}' has no state named '{name.Name}'.";
            scope.Error(Code.UnknownEvent, name.At, message, Spelling.Choices(name.Name, states));
        }

        return null;
    }

    private Symbol[]? Unknown(NameTerm name, string prefix, string shownPrefix, Scope scope)
    {
        // Each part of a template would repeat its mistake, and the search for a hint.
        if (unknown.Add(name) && !scope.Diagnostics.IsFull)
        {
            IEnumerable<string> candidates = symbols.Keys
                .Where(key => key.StartsWith(shownPrefix, StringComparison.Ordinal))
                .Select(key => key.StartsWith(prefix, StringComparison.Ordinal) ? key[prefix.Length..] : key);
            string message = $"No component or gate is named '{shownPrefix}{name.Name}'.";
            scope.Error(Code.UnknownEvent, name.At, message, Spelling.DidYouMean(name.Name, candidates));
        }

        return null;
    }
}
