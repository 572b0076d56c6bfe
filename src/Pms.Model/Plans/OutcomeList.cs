namespace Pms.Model.Plans;

/// <summary>
/// A plan's outcomes, numbered in the order of a result: the written names, and then the endings, each for the trials
/// that no line has claimed. Those of an event tree are its sequences.
/// </summary>
internal sealed class OutcomeList
{
    public const string Success = "success";
    public const string Loss = "loss";

    private readonly IReadOnlyList<OutcomeRule> rules;
    private readonly int[] outcomesOfRules;
    private readonly int firstEnding;
    private readonly int[] outcomesOfPaths;
    private readonly ILookup<string, OutcomeRule> rulesByName;
    private readonly ILookup<Ending, OutcomeRule> rulesByEnding;

    public OutcomeList(Plan plan)
    {
        rules = plan.OutcomeRules;
        rulesByName = rules.ToLookup(rule => rule.Name);
        rulesByEnding = rules.ToLookup(rule => rule.Ending);
        string[] written = [.. rules.Select(rule => rule.Name).Distinct()];
        Dictionary<string, int> numbers = written.Index().ToDictionary(each => each.Item, each => each.Index);
        outcomesOfRules = [.. rules.Select(rule => numbers[rule.Name])];
        firstEnding = written.Length;
        int[] paths = [.. Enumerable.Range(0, plan.Paths.Length).Where(path => !plan.Paths[path].Rejoins)];
        Endings = [Ending.Success, .. paths.Select(path => new Ending(path)), Ending.Loss];
        outcomesOfPaths = [.. plan.Paths.Select((_, path) => firstEnding + 1 + Array.BinarySearch(paths, path))];
        Names = plan.EventTree is { } tree
            ? Array.ConvertAll(tree.Sequences, sequence => sequence.Name)
            : [.. written, Success, .. paths.Select(path => NameOf(plan.Paths[path])), Loss];
    }

    public string[] Names { get; }

    public Ending[] Endings { get; }

    /// <summary>What an outcome is called among the mission's measures: its name, unless one has that.</summary>
    public static string KeyOf(string name) =>
        Measure.Named(Subject.Mission, name)?.Name == name ? name + ".probability" : name;

    /// <summary>The line that leaves no trials to an ending's own outcome, or null.</summary>
    public OutcomeRule? RuleThatEmpties(int outcome) => EndingOf(outcome) is { } ending
        ? rulesByEnding[ending].FirstOrDefault(rule => rule is { Phases: null, With: < 0 })
        : null;

    /// <summary>The ending whose unclaimed trials have this outcome. Null for a written name.</summary>
    public Ending? EndingOf(int outcome) =>
        outcome >= firstEnding && outcome - firstEnding < Endings.Length ? Endings[outcome - firstEnding] : null;

    public IEnumerable<OutcomeRule> RulesOf(int outcome) => rulesByName[Names[outcome]];

    public IEnumerable<OutcomeRule> RulesOf(Ending ending) => rulesByEnding[ending];

    /// <summary>The outcome of the trials with that ending that no line claims.</summary>
    public int Unclaimed(Ending ending) => ending.IsPath
        ? outcomesOfPaths[ending.Path]
        : firstEnding + (ending == Ending.Success ? 0 : Endings.Length - 1);

    /// <summary>The outcome that the line with that index gives.</summary>
    public int OfRule(int rule) => outcomesOfRules[rule];

    /// <summary>The first line that fits a trial gives its outcome, or else its ending does.</summary>
    public int Of(Ending ending, int lastPhase, Func<int, bool> isDown)
    {
        for (int r = 0; r < rules.Count; r++)
        {
            OutcomeRule rule = rules[r];
            if (rule.Fits(ending, lastPhase) && (rule.With < 0 || isDown(rule.With)))
            {
                return outcomesOfRules[r];
            }
        }

        return Unclaimed(ending);
    }

    // A path may have any name, but no two outcomes the same.
    private static string NameOf(SeqOr path) => path.Name is Success or Loss ? $"path {path.Name}" : path.Name;
}
