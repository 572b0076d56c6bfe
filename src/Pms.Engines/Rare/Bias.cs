using System.Collections.Concurrent;
using Pms.Model.Distributions;

namespace Pms.Engines.Rare;

/// <summary>How one input is drawn in one situation.</summary>
/// <param name="Tilt">A factor on its own hazard.</param>
/// <param name="Force">A further hazard, which does not depend on how small its own is. See
/// <see cref="Window"/>.</param>
/// <param name="Late">The same, just before a call. See <see cref="LateWindow"/>.</param>
internal readonly record struct Pull(double Tilt, double Force, double Late = 0)
{
    public Pull Times(Pull other) => new(Tilt * other.Tilt, Force * other.Force, Late * other.Late);
}

/// <summary>How hard failures are forced before anything has been learnt.</summary>
/// <param name="WhenIdle">The sum of the forces while no job is pending.</param>
/// <param name="WhenBusy">And while one is.</param>
/// <param name="RepairsWhenDown">The tilt of repairs, replacements and lead times while the system is down.</param>
/// <param name="Among">By input, those that are forced; null for all.</param>
internal sealed record Pressure(double WhenIdle, double WhenBusy, double RepairsWhenDown = 1, bool[]? Among = null)
{
    public static readonly Pressure None = new(0, 0);

    /// <summary>
    /// Whether a bias may make a failure rarer than it is. Mostly it may not: one that a round happened not to need
    /// would be held back in the next, and the routes that pass through it would be lost.
    /// </summary>
    public bool MayHoldBack { get; init; }

    /// <summary>The tilt of a life whose end would spoil an order.</summary>
    public double OutOfTurn { get; init; } = 1;

    /// <summary>The one kind of wait that is tilted while the system is down; null for all kinds.</summary>
    public InputKind? TiltedWait { get; init; }

    /// <summary>The sum of the late forces.</summary>
    public double BeforeCalls { get; init; }

    /// <summary>Its forces alone. A bias that is learnt finds its own tilts.</summary>
    public Pressure Untilted => this with { RepairsWhenDown = 1, OutOfTurn = 1 };

    public bool Forces => WhenIdle > 0 || BeforeCalls > 0;

    public Pull[] In(Situation situation, RandomInputs inputs)
    {
        double Guess(int input) => Among is null || Among[input] ? situation.Guess[input] : 0;
        double kept = 0;
        double whole = 0;
        for (int life = 0; life < inputs.Count && inputs[life].Kind == InputKind.Life; life++)
        {
            kept += Guess(life);
            whole += situation.Guess[life];
        }

        BroadState state = situation.State;
        double scale = (state.IsDown ? 0.25 : 1) * (kept > 0 ? whole / kept : 0);
        double onLives = scale * (state.IsBusy ? WhenBusy : WhenIdle);
        var pulls = new Pull[inputs.Count];
        for (int input = 0; input < pulls.Length; input++)
        {
            pulls[input] = inputs[input].Kind switch
            {
                InputKind.Life when OutOfTurn < 1 && situation.Orders[input] == CutGuess.OutOfTurn => new(OutOfTurn, 0),
                InputKind.Life => new(1, onLives * Guess(input), scale * BeforeCalls * Guess(input)),
                InputKind.Demand => new(1, Math.Min(1, WhenIdle + BeforeCalls) * Guess(input)),
                var kind when inputs[input].IsWait && state.IsDown && kind == (TiltedWait ?? kind) =>
                    new(RepairsWhenDown, 0),
                _ => new(1, 0),
            };
        }

        return pulls;
    }
}

/// <summary>
/// One way to draw a trial. Each input's hazard is its own, times its shape, times its tilt in the present situation;
/// and to that are added its forces.
/// </summary>
/// <param name="inputs">The plan's.</param>
/// <param name="shapes">By input.</param>
/// <param name="pressure">Gives the first pulls of each situation.</param>
/// <param name="factors">By a key of a situation, and then by input: what those pulls are multiplied by.</param>
internal sealed class Bias(
    RandomInputs inputs, HazardShape[] shapes, Pressure pressure, Dictionary<ulong, Pull[]>? factors = null)
{
    // No demand is certain, so that every trial that the mission allows stays possible.
    private const double MostChance = 0.98;
    private const int MostPullsRemembered = 300_000;

    private readonly ConcurrentDictionary<ulong, Pull[]> remembered = [];
    private int pullsRemembered;

    public HazardShape[] Shapes => shapes;

    public Pressure Pressure => pressure;

    /// <summary>Before this stretch of the mission, it changes nothing.</summary>
    public int FirstStretch { get; private init; }

    /// <summary>The mission as it is.</summary>
    public static Bias None(RandomInputs inputs) =>
        new(inputs, [.. Enumerable.Repeat(HazardShape.Unchanged, inputs.Count)], Pressure.None);

    public Bias From(int stretch) => new(inputs, shapes, pressure, factors) { FirstStretch = stretch };

    /// <summary>The same, with a further tilt on one kind of wait while the system is down.</summary>
    public Bias Tilting(InputKind wait, double tilt) =>
        new(inputs, shapes, pressure with { RepairsWhenDown = tilt, TiltedWait = wait }, factors);

    /// <summary>By input.</summary>
    public Pull[] In(Situation situation) =>
        remembered.TryGetValue(situation.Key, out Pull[]? pulls) ? pulls : WorkOut(situation);

    public double ChanceOf(in Spell demand, Pull pull) =>
        Math.Min(MostChance, demand.Exposure * pull.Tilt * shapes[demand.Input][0] + pull.Force);

    /// <summary>Its hazard rate as a spell ends, over the true one.</summary>
    public double RateAtEnd(in Spell spell, Pull pull) =>
        pull.Tilt * shapes[spell.Input].At(spell.To) + pull.Force * spell.ForcedRate + pull.Late * spell.LateRate;

    /// <summary>The logarithm of how much likelier this makes the trial than the mission itself does.</summary>
    public double LogRatio(History history)
    {
        double sum = 0;
        for (int step = 0; step < history.Steps; step++)
        {
            sum += LogRatio(history, step);
        }

        return sum;
    }

    public double LogRatio(History history, int step)
    {
        Situation situation = history.SituationAt(step);
        if (situation.Stretch < FirstStretch)
        {
            return 0;
        }

        Pull[] pulls = In(situation);
        double sum = 0;
        foreach (ref readonly Spell spell in history.SpellsAt(step))
        {
            Pull pull = pulls[spell.Input];
            if (spell.IsDemand)
            {
                double chance = ChanceOf(spell, pull);
                sum += PortableMath.Log(spell.Ended ? chance / spell.Exposure : (1 - chance) / (1 - spell.Exposure));
                continue;
            }

            HazardShape shape = shapes[spell.Input];
            sum += spell.Exposure - pull.Tilt * spell.Share * shape.Between(spell.From, spell.To);
            sum -= pull.Force * spell.Forced + pull.Late * spell.LateForced;
            if (spell.Ended && RateAtEnd(spell, pull) is not 1 and var ratio)
            {
                sum += PortableMath.Log(ratio);
            }
        }

        return sum;
    }

    private Pull[] WorkOut(Situation situation)
    {
        Pull[] pulls = pressure.In(situation, inputs);
        for (int input = 0; factors is not null && input < pulls.Length; input++)
        {
            for (int level = 0; level < Situation.Levels; level++)
            {
                if (factors.TryGetValue(situation.KeyAt(level, input), out Pull[]? learnt))
                {
                    pulls[input] = pulls[input].Times(learnt[input]);
                }
            }

            if (!pressure.MayHoldBack && inputs[input].IsFailure)
            {
                pulls[input] = pulls[input] with { Tilt = Math.Max(pulls[input].Tilt, 1 / shapes[input].Greatest) };
            }
        }

        if (Interlocked.Add(ref pullsRemembered, pulls.Length + 8) > MostPullsRemembered)
        {
            remembered.Clear();
            pullsRemembered = 0;
        }

        return remembered[situation.Key] = pulls;
    }
}
