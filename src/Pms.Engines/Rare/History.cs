using System.Runtime.InteropServices;

namespace Pms.Engines.Rare;

/// <summary>
/// What one random input went through in one situation. The likelihood of a trial is the product of its spells'.
/// </summary>
internal readonly record struct Spell
{
    /// <summary>A demand has no age, so all its hazard is booked in the first bin, as a share of this.</summary>
    public static readonly double DemandHazard = HazardShape.Edges[1] / 2;

    public int Input { get; init; }

    /// <summary>Whether the life, the repair or the wait ended, or the demand went its less likely way.</summary>
    public bool Ended { get; init; }

    public bool IsDemand { get; init; }

    /// <summary>The cumulative hazard of the input's distribution, at the start and at the end.</summary>
    public double From { get; init; }

    public double To { get; init; }

    /// <summary>The factor on that hazard in the mission itself, as from dormancy.</summary>
    public double Share { get; init; }

    /// <summary>The hazard that a force of 1 would have added.</summary>
    public double Forced { get; init; }

    /// <summary>The rate of that hazard at the end, over the true one's.</summary>
    public double ForcedRate { get; init; }

    /// <summary>The same two for a late force.</summary>
    public double LateForced { get; init; }

    public double LateRate { get; init; }

    /// <summary>The true hazard that gathered; of a demand, its chance.</summary>
    public double Exposure => Share * (To - From);

    public static Spell OfDemand(int input, double chance) => new()
    {
        Input = input,
        IsDemand = true,
        To = DemandHazard,
        Share = chance / DemandHazard,
        Forced = 1,
        ForcedRate = 1 / chance,
    };
}

/// <summary>
/// The spells of one trial, in steps that each have one situation. From it follows the trial's weight under any bias.
/// </summary>
internal sealed class History
{
    private List<Spell> spells = [];
    private List<(Situation Situation, int End)> steps = [];

    public int Steps => steps.Count;

    /// <summary>A measure of the time and the memory that it takes.</summary>
    public int Size => spells.Count + 2 * steps.Count;

    public void Clear()
    {
        spells.Clear();
        steps.Clear();
    }

    public void Add(in Spell spell) => spells.Add(spell);

    /// <summary>The spells added since the last step were in this situation.</summary>
    public void EndStep(Situation situation) => steps.Add((situation, spells.Count));

    public Situation SituationAt(int step) => steps[step].Situation;

    public ReadOnlySpan<Spell> SpellsAt(int step) =>
        CollectionsMarshal.AsSpan(spells)[(step == 0 ? 0 : steps[step - 1].End)..steps[step].End];

    public History Copy() => new() { spells = [.. spells], steps = [.. steps] };
}
