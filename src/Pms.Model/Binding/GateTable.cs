using System.Runtime.InteropServices;
using Pms.Model.Diagnostics;
using Pms.Model.Plans;

namespace Pms.Model.Binding;

/// <summary>The gates made so far, each after its inputs. Identical expressions are one gate.</summary>
internal sealed class GateTable(int components)
{
    private readonly List<Gate> gates = [];
    private readonly List<bool> lacksStamp = [];
    private readonly Dictionary<Gate, int> known = new(new SameExpression());
    private readonly Dictionary<int, int> watchCopies = [];

    public Gate[] ToArray() => [.. gates];

    public bool IsComponent(int e) => e < components;

    /// <summary>Whether <c>not</c>, <c>xor</c> or <c>running</c> lies in it.</summary>
    public bool LacksStamp(int e) => e >= components && lacksStamp[e - components];

    public int Share(Gate gate)
    {
        if (known.TryGetValue(gate, out int e))
        {
            gates[e - components] = GateAt(e) with { Written = Math.Min(gate.Written, GateAt(e).Written) };
            return e;
        }

        e = Add(gate);
        known[gate] = e;
        return e;
    }

    /// <summary>A gate that no other expression shares.</summary>
    public int Add(Gate gate)
    {
        if (components + gates.Count >= Limits.Events)
        {
            throw Limits.TooManyEvents(gate.At);
        }

        gates.Add(gate);
        bool negates = gate.Kind is GateKind.Not or GateKind.Xor or GateKind.Running;
        lacksStamp.Add(negates || Array.Exists(gate.Inputs, LacksStamp));
        return components + gates.Count - 1;
    }

    /// <summary>
    /// Of several names for one gate it keeps the first in the alphabet, so that the order of declarations does not
    /// matter.
    /// </summary>
    public void Name(int e, Symbol symbol)
    {
        if (!IsComponent(e) && (GateAt(e).Name is not { } name || string.CompareOrdinal(symbol.Name, name) < 0))
        {
            gates[e - components] = GateAt(e) with { Name = symbol.Name, At = symbol.At };
        }
    }

    /// <summary>The event as a watch reads it.</summary>
    public int WatchCopy(int top)
    {
        bool NeedsCopy(int e) => !IsComponent(e) && GateAt(e).Kind != GateKind.Running && !watchCopies.ContainsKey(e);
        int CopyOf(int e) => watchCopies.GetValueOrDefault(e, e);
        foreach (int e in EventGraph.Reach([top], e => NeedsCopy(e) ? GateAt(e).Inputs : []).Where(NeedsCopy))
        {
            Gate gate = GateAt(e);
            watchCopies[e] = Add(gate with { Inputs = [.. gate.Inputs.Select(CopyOf)], Original = e });
        }

        return CopyOf(top);
    }

    private Gate GateAt(int e) => gates[e - components];

    private sealed class SameExpression : IEqualityComparer<Gate>
    {
        public bool Equals(Gate? x, Gate? y) =>
            x!.Kind == y!.Kind
            && x.Least == y.Least
            && x.Inputs.AsSpan().SequenceEqual(y.Inputs)
            && (x.Network is null || x.Network.Shape().AsSpan().SequenceEqual(y.Network!.Shape()));

        public int GetHashCode(Gate gate)
        {
            var hash = new HashCode();
            hash.Add((gate.Kind, gate.Least));
            hash.AddBytes(MemoryMarshal.AsBytes(gate.Inputs.AsSpan()));
            hash.AddBytes(MemoryMarshal.AsBytes((gate.Network?.Shape()).AsSpan()));
            return hash.ToHashCode();
        }
    }
}
