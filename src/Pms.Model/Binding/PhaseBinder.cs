using Pms.Model.Declarations;
using Pms.Model.Diagnostics;
using Pms.Model.Distributions;
using Pms.Model.Plans;

namespace Pms.Model.Binding;

/// <summary>Makes the table of one phase.</summary>
internal sealed class PhaseBinder(EventGraph events, ComponentLists lists, Quantities quantities, BranchBinder ways)
{
    private readonly Participation participation = new(events);
    private readonly int[] commonCauses =
        [.. Enumerable.Range(0, events.Components.Length).Where(c => events.Components[c].Strikes == FailureWays.Life)];

    public Phase Bind(Placed placed, int top, OutputFormula? formula)
    {
        Quantities values = quantities.In(placed.Scope);
        NameTerm name = placed.Declaration.Name;
        CheckItEnds(placed);
        Term duration = placed.Setting(Keyword.Duration)?.Value ?? new BrokenTerm();
        bool isForever = values.IsKeyword(duration, "forever");
        Distribution? length = isForever ? Distribution.Never : FiniteDuration(duration, values);
        Distribution? work = placed.Setting(Keyword.Work) is { } amount ? Work(amount.Value, values) : null;
        Leave[] leaves = ways.Leaves(placed);
        IEnumerable<int> read = leaves.Select(leave => leave.When).Where(e => e >= 0).Concat(formula?.Gates ?? []);
        Standing[] standings = Standings(placed, top, read);
        Output? output = formula is null ? null : OutputOf(placed, formula, standings);
        return new(name.Name, name.At)
        {
            IsForever = isForever,
            Duration = work is null ? length : new NominalDuration(work, output?.Nominal ?? 0),
            Work = work,
            Output = output,
            WorksAlways = placed.Setting(Keyword.WorksAlways) is not null,
            Top = top,
            Standings = standings,
            Stresses = lists.Each(placed, Keyword.Stress, stress => values.NotNegative(stress.Value, "stress")),
            Lives = Lives(placed, values),
            Renewals = [.. Renewals(placed, values)],
            OnFailure = ways.PathOf(placed.Setting(Keyword.OnFailure)?.Value, placed.Scope),
            Leaves = leaves,
            Branches = ways.Branches(placed),
        };
    }

    private static void CheckItEnds(Placed placed)
    {
        NameTerm name = placed.Declaration.Name;
        Declaration? work = placed.Setting(Keyword.Work);
        bool hasDuration = placed.Settings(Keyword.Duration).Any();
        bool hasOutput = placed.Settings(Keyword.Output).Any();
        if (work is not null && hasDuration)
        {
            string hint = "To end the mission at a time, give the strategy a 'deadline'.";
            placed.Scope.Error(Code.Conflict, work.At, "A phase has either a 'duration' or 'work', not both.", hint);
        }
        else if (work is not null && !hasOutput && !placed.IsIncomplete)
        {
            string message = $"The phase '{name.Name}' has 'work', but no 'output' to get it done.";
            placed.Scope.Error(Code.Missing, work.At, message, "Write, say, output 3 / h.");
        }
        else if (work is null && !hasDuration && !placed.IsIncomplete)
        {
            string hint = hasOutput ? "Write, say, duration 10 h, or work 900." : "Write, say, duration 10 h.";
            placed.Scope.Error(Code.Missing, name.At, $"The phase '{name.Name}' has no duration.", hint);
        }
    }

    private static Distribution? Work(Term term, Quantities values)
    {
        Distribution? work = DistributionBinder.Bind(term, "work", values, timePower: 0);
        if (work is { IsNever: true })
        {
            string hint = "If that is meant, write duration forever.";
            values.Scope.Error(Code.Range, term.At, "This work would never be done.", hint);
        }

        return work;
    }

    private static Distribution? FiniteDuration(Term term, Quantities values)
    {
        if (values.IsKeyword(term, "until_repaired"))
        {
            return null;
        }

        Distribution duration = DistributionBinder.Bind(term, "duration", values) ?? new FixedTime(0);
        if (duration.IsNever)
        {
            string hint = "If that is meant, write duration forever.";
            values.Scope.Error(Code.Range, term.At, "This phase would never end.", hint);
        }

        return duration;
    }

    private static Mode? ModeStatedBy(Declaration setting) => setting.Kind switch
    {
        Keyword.Active => Mode.Active,
        Keyword.Standby => Mode.Standby,
        Keyword.Inactive => Mode.Inactive,
        _ => null,
    };

    private IEnumerable<Renewal> Renewals(Placed placed, Quantities values) => lists
        .Each(placed, Keyword.Renew, renew => new Renewal(0, values.Cost(renew[Role.Cost])))
        .Select(pair => pair.Value with { Component = pair.Key })
        .OrderBy(renewal => renewal.Component);

    private Output OutputOf(Placed placed, OutputFormula formula, Standing[] standings)
    {
        var output = Output.Of(formula, events, standings);
        if (!(output.Nominal <= Output.MostRate))
        {
            SourceSpan at = placed.Settings(Keyword.Output).First().Value.At;
            const string Message = "With everything up, this output is not a finite number, or is above 1e100.";
            placed.Scope.Error(Code.Range, at, Message);
        }

        return output;
    }

    private Standing[] Standings(Placed placed, int top, IEnumerable<int> read)
    {
        List<int> roots = top < 0 ? [.. read] : [top, .. read];
        var stated = new Mode?[events.Components.Length];
        foreach (Declaration setting in placed.Declaration.Body)
        {
            if (ModeStatedBy(setting) is not { } mode)
            {
                continue;
            }

            roots.AddRange(mode == Mode.Active ? lists.Events(setting, placed.Scope) : []);
            foreach (int c in lists.Components(setting, placed.Scope))
            {
                stated[c] = mode;
            }
        }

        Standing[] standings = participation.Of(roots, stated);
        IEnumerable<Declaration> offs = placed.Settings(Keyword.RepairsOff);
        bool allOff = Once.Of(offs.Where(off => off.Names.Count == 0), placed.Scope) is not null;
        int[] named = [.. offs.SelectMany(off => lists.Components(off, placed.Scope))];
        foreach (int c in allOff ? Enumerable.Range(0, stated.Length) : named)
        {
            standings[c] |= Standing.RepairsOff;
        }

        return standings;
    }

    private Dictionary<int, Distribution> Lives(Placed placed, Quantities values)
    {
        Dictionary<int, Distribution> lives = lists.Each(placed, Keyword.Life, setting => Life(setting, values));
        Distribution LifeOf(int c) => lives.GetValueOrDefault(c, events.Components[c].Life);
        foreach (int cause in commonCauses.Where(cause => events.Components[cause].Members.Any(lives.ContainsKey)))
        {
            Distribution[] members = [.. events.Components[cause].Members.Select(LifeOf)];
            lives[cause] = members[0];
            if (events.Components[cause].StandsForGroup && members.DistinctBy(life => life.ToString()).Count() > 1)
            {
                string message = $"The members of {events.NameOf(cause)} must have the same life in this phase too.";
                placed.Scope.Error(Code.Conflict, placed.Settings(Keyword.Life).First().At, message);
            }
        }

        return lives;
    }

    private Distribution? Life(Declaration setting, Quantities values)
    {
        Distribution? life = DistributionBinder.Bind(setting.Value, "life", values);
        bool HasFixedLife(int c) => life is FixedTime || events.Components[c].Life is FixedTime;
        int[] covered = lists.Components(setting, values.Scope);
        IEnumerable<Component> components = covered.Select(c => events.Components[c]);
        WearBinder.Exclude(components, "have another life in a phase", setting.At, values.Scope);
        int[] fixedLives = [.. covered.Where(HasFixedLife)];
        if (fixedLives is [var first, ..] && !values.Scope.Diagnostics.HasErrors)
        {
            string message = $"To carry wear from one life to another, both lives of '{events.NameOf(first)}' "
                + "must be continuous distributions.";
            string hint = "A fixed time and 'never' are not. To change only the pace of ageing, use 'stress'.";
            values.Scope.Error(Code.Conflict, setting.At, message, hint);
        }

        return life;
    }
}
