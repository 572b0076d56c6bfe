using System.Text;
using Pms.Model;

namespace Pms.Testing;

/// <summary>
/// Writes small valid missions for holding one engine to another. The same seed and features give the same text.
/// A few of those with dependencies, spares or needs can reach a state that never settles, which every engine must
/// refuse. Very rarely, one with a workshop has trials that never end, since its components fail as fast as they are
/// repaired.
/// </summary>
public sealed partial class RandomMission
{
    private readonly Random random;
    private readonly Features features;
    private readonly StringBuilder text = new();
    private readonly string[] components;
    private readonly List<string> gates = [];

    // Nearly all its times are fixed, and some are 0, so that a great deal happens at one instant.
    private readonly bool isRound;

    // Some lives are continuous, and all other times are small whole numbers.
    private readonly bool isTied;

    // Gates that may not stand beneath an order gate or a spare gate.
    private readonly HashSet<string> unstamped = [];

    // Components that a phase may give another life: their own is continuous, and they have no common cause.
    private readonly List<string> relivable = [];

    private RandomMission(int seed, Features features, bool isTied = false)
    {
        random = new((int)(StableHash.Mix((ulong)seed + StableHash.Step) >> 33));
        this.features = features;
        components = [.. "ABCDEFG".Take(random.Next(3, 8)).Select(letter => letter.ToString())];
        this.isTied = isTied;
        isRound = Uses(Features.Operations, 0.5) && features.HasFlag(Features.FixedTimes);
    }

    private string[] Events => [.. components, .. gates];

    private string[] Readable => [.. Events, .. states];

    public static string Text(int seed, Features features) => new RandomMission(seed, features).Written();

    /// <summary>
    /// Each of the features with this chance. Missions with few constructs reach corners that those with all of them
    /// seldom do.
    /// </summary>
    public static Features Some(int seed, Features features, double chance = 0.5)
    {
        var random = new Random((int)(StableHash.Mix(~(ulong)seed) >> 33));
        return Enum.GetValues<Features>()
            .Where(each => int.IsPow2((int)each) && random.NextDouble() < chance)
            .Aggregate(Features.None, (all, each) => all | each)
            & features;
    }

    private string Written()
    {
        WriteComponents();
        WriteGates();
        WriteRules();
        WriteCourse();
        return text.ToString();
    }

    private void WriteComponents()
    {
        Line(Uses(Features.Participation, 0.4) ? $"idle {Mode()}" : null);
        Line(Uses(Features.PhaseLives, 0.5) ? "carry age" : null);
        Line(Uses(Features.Operations, 0.1) ? "currency EUR" : null);
        string[] group = Uses(Features.CommonCause, 0.6) ? Several(components, 2, 3) : [];
        string groupLife = ContinuousTime(8);
        ChooseDemandGroups(group);
        foreach (string name in components)
        {
            double fixedShare = isTied ? 0.6 : isRound ? 0.85 : 0.35;
            bool isFixed = !group.Contains(name) && Uses(Features.FixedTimes, fixedShare);
            bool repairs = Uses(Features.Repair, 0.75);
            bool wears = !group.Contains(name) && Uses(Features.States, 0.45);
            relivable.AddRange(isFixed || wears || group.Contains(name) ? [] : [name]);
            string[] others = [.. components.Where(other => other != name)];
            string? needs = Uses(Features.Needs, isTied ? 0.5 : 0.3) ? $"needs {Need(others)}" : null;
            Block(
                $"component {name}",
                wears ? States(name) : null,
                $"life {(group.Contains(name) ? groupLife : OwnLife(isFixed))}",
                repairs ? $"repair {TimeOrNone(Pick(0.5, 1, 2))}" : null,
                repairs ? Cost("repair_cost ") : null,
                repairs && !wears && Uses(Features.Wear, 0.3)
                    ? $"restoration {(isFixed ? Pick(0.5, 0.75) : Pick(0, 0.5, 0.75))}"
                    : null,
                repairs && Uses(Features.Wear, 0.15) ? $"repair_renews {List(others, 1, 2)}" : null,
                !wears && Uses(Features.Wear, 0.3) ? "initial_age 0.5" : null,
                Uses(Features.Participation, 0.2) ? $"idle {Mode()}" : null,
                Uses(Features.Spares | Features.Participation, isTied ? 0.25 : 0.4) ? $"dormancy {Pick(0.25, 0.5, 1)}"
                    : !wears && Uses(Features.Spares, isTied ? 0.8 : 0.25) ? $"standby_life {Time(4)}"
                    : null,
                initialGroup.Contains(name) ? "initial_failure 0.25"
                    : Uses(Features.Demands, 0.2) ? $"initial_failure {Pick(0.05, 0.2)}"
                    : null,
                startGroup.Contains(name) ? groupStart
                    : Uses(Features.Demands, 0.3) ? $"start_failure {Pick(0.05, 0.2)}{AsSpare()}{Pick("", "", " once")}"
                    : null,
                Uses(Features.Demands, 0.2) ? $"coverage {Pick(0.7, 0.9)}" : null,
                needs,
                needs is not null && Chance(0.3) ? "restart manual" : null);
        }

        WriteGroups(group);
    }

    private string OwnLife(bool isFixed) => isFixed ? Halves(2, isTied ? 5 : 8) : ContinuousTime(Pick(4, 6, 10, 16));

    private string Need(string[] others) => random.Next(5) switch
    {
        0 or 1 => Pick(others),
        2 => string.Join(" or ", Several(others, 2, 3)),
        3 => string.Join(" and ", Several(others, 2, 2)),
        _ => $"at_least(2, {List(others, 2, 4)})",
    };

    // Each gate is named and differs from all others, so that a name leads to its gate in the plan.
    private void WriteGates()
    {
        HashSet<string> known = [];
        string sharedSpare = Pick(components);
        for (int left = random.Next(2, 7); left > 0; left--)
        {
            string kind = Uses(Features.Spares, 0.35) ? "spare"
                : Uses(Features.OrderGates, 0.3) ? Pick("pand", "por")
                : Uses(Features.Holds, 0.12) ? "seq"
                : Uses(Features.Negation, 0.15) ? Pick("not", "xor")
                : Uses(Features.StaticGates, 0.35) ? Pick("at_least", "fewer_than")
                : Pick("any", "all", "all");
            bool needsStamps = kind is "spare" or "pand" or "por" or "seq";
            string[] inputs = Several(
                Chance(0.4) ? components : [.. Readable.Where(e => !needsStamps || !unstamped.Contains(e))],
                2,
                kind is "at_least" or "fewer_than" ? 4 : 3);
            if (kind == "spare" && !inputs.Contains(sharedSpare) && Chance(0.5))
            {
                inputs[^1] = sharedSpare;
            }

            inputs = kind == "not" ? inputs[..1]
                : kind is "at_least" or "fewer_than" && Chance(0.15) ? [.. inputs, inputs[0]]
                : inputs;
            string list = string.Join(", ", inputs);
            string name = $"G{gates.Count + 1}";
            if (!known.Add(list))
            {
                continue;
            }

            Line($"gate {name} = " + kind switch
            {
                "not" => $"not {list}",
                "xor" => string.Join(" xor ", inputs),
                "at_least" or "fewer_than" => $"{kind}({random.Next(1, inputs.Length + 1)}, {list})",
                _ => $"{kind}({list})",
            });
            gates.Add(name);
            unstamped.UnionWith(kind is "not" or "xor" || inputs.Any(unstamped.Contains) ? [name] : []);
        }
    }

    private void WriteRules()
    {
        for (int left = Uses(Features.Dependencies, 0.9) ? random.Next(1, 4) : 0; left > 0; left--)
        {
            string trigger = Pick(Chance(0.5) ? components : Readable);
            string[] others = [.. components.Where(other => other != trigger)];
            Line(random.Next(8) switch
            {
                0 or 1 => $"when {trigger} disables {List(others, 1, 2)}",
                2 => $"when {trigger} disables {Pick([.. gates])}",
                3 when Several(components, 2, 2) is [var one, var other] =>
                    $"when {one} disables {other}\nwhen {other} or {trigger} disables {one}",
                4 or 5 => $"when {trigger} fails {List(others, 1, 2)}{Pick("", " with probability 0.5")}{Shock()}",
                _ => $"when {trigger} stresses {List(Chance(0.7) ? others : Events, 1, 2)} = {Pick(0, 0.5, 2, 4)}",
            });
        }

        Line(Uses(Features.Holds, 0.35) ? $"in_order {List(Chance(0.7) ? components : Events, 2, 3)}" : null);
        Line(Uses(Features.Holds, 0.35) ? $"exclusive {List(Chance(0.7) ? components : Events, 2, 3)}" : null);
        for (int watch = Uses(Features.Watches, 0.9) ? random.Next(1, 3) : 0; watch > 0; watch--)
        {
            Line($"watch W{watch} = {(Uses(Features.Needs, 0.4) ? $"running({Pick(components)})" : Chance(0.6) ? Pick(Readable) : Logic())}");
        }
    }

    private string Logic() => random.Next(5) switch
    {
        0 => string.Join(" or ", Several([.. gates, Pick(components)], 2, 2)),
        1 => string.Join(" and ", Several(Readable, 2, 2)),
        2 => gates[^1],
        3 when Uses(Features.Needs, 0.4) => $"not running({Pick(components)}) and {Pick(Events)}",
        _ => Pick([.. gates]),
    };

    private string Time(double mean) => isTied ? $"{Pick(1, 1, 2)}"
        : Uses(Features.FixedTimes, isRound ? 0.9 : 0.4) ? Halves(1, (int)(3 * mean) + 1)
        : ContinuousTime(mean);

    private string TimeOrNone(double mean) => isRound && Chance(0.15) ? "0" : Time(mean);

    private string ContinuousTime(double mean) => (Uses(Features.NonExponential, 0.7) ? random.Next(8) : -1) switch
    {
        0 => $"weibull(shape: {Pick(0.7, 1.5, 3)}, scale: {mean})",
        1 => $"weibull(shape: 2, scale: {mean / 2}, location: {mean / 4})",
        2 => $"lognormal(median: {mean}, sigma: 0.8)",
        3 => $"normal(mean: {mean}, sd: {mean / 2})",
        4 => $"gamma(shape: 2.5, scale: {mean / 2})",
        5 => $"erlang(stages: 2, rate: {2 / mean})",
        6 => $"uniform(min: {mean / 8}, max: {2 * mean})",
        7 => $"triangular(min: 0, mode: {mean / 2}, max: {3 * mean})",
        _ => $"exponential(mean: {mean})",
    };

    private string Halves(int least, int most)
    {
        double time = random.Next(least, most + 1) / 2.0;
        return $"{(isTied ? Math.Ceiling(time) : time)}";
    }

    private string Mode() => Pick("active", "standby", "inactive");

    private bool Chance(double chance) => random.NextDouble() < chance;

    private bool Uses(Features any, double chance) => (features & any) != 0 && Chance(chance);

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private string[] Several(string[] names, int least, int most) =>
        [.. names.OrderBy(_ => random.Next()).Take(random.Next(least, most + 1))];

    private string List(string[] names, int least, int most) => string.Join(", ", Several(names, least, most));

    private void Line(string? line) => text.Append(line is null ? "" : line + "\n");

    private void Block(string head, params string?[] settings) => Line(Braced(head, settings));

    private static string Braced(string head, params string?[] settings) =>
        $"{head} {{ {string.Join("; ", settings.OfType<string>())} }}";
}
