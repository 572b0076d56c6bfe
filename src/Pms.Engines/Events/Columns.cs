using System.Runtime.CompilerServices;
using Pms.Engines.StateMachine;
using Pms.Model.Plans;

namespace Pms.Engines.Events;

/// <summary>
/// Where each stimulus has its entry in a state's row, from 1. Short rows stay in the cache, so there is a column only
/// for what can happen. Only a sound component fails or is taken out, and only an unsound one's job ends or is found,
/// so those share their columns.
/// </summary>
internal readonly struct Columns
{
    // By the number of the stimulus.
    private readonly int[] columns;

    public Columns(Plan plan)
    {
        int next = 1;
        int[] own = [.. plan.Components.Select(_ => next++)];
        bool IsTended(int c) => plan.Strategy.Inspections.ContainsKey(c) || plan.Strategy.Replacements.ContainsKey(c);
        int[] tended = [.. own.Select((_, c) => IsTended(c) ? next++ : 0)];
        int[][] byKind = Array.ConvertAll(Enum.GetValues<StimulusKind>(), kind => kind switch
        {
            StimulusKind.Failure or StimulusKind.WorkEnds => own,
            StimulusKind.Replacement or StimulusKind.Inspection => tended,
            _ => [.. Enumerable.Range(0, SubjectsOf(kind, plan)).Select(_ => next++)],
        });
        columns = new int[new Stimulus(0, byKind.Max(each => each.Length)).Number];
        foreach ((int kind, int[] bySubject) in byKind.Index())
        {
            foreach ((int subject, int column) in bySubject.Index())
            {
                columns[new Stimulus((StimulusKind)kind, subject).Number] = column;
            }
        }

        Count = next;
    }

    /// <summary>With the one before the first.</summary>
    public int Count { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Of(Stimulus stimulus) => columns[stimulus.Number];

    private static int SubjectsOf(StimulusKind kind, Plan plan) => kind switch
    {
        StimulusKind.PartArrives => plan.Strategy.Stocks.Count,
        StimulusKind.TaskEnds or StimulusKind.TaskDue => plan.Strategy.Tasks.Count,
        StimulusKind.DelayEnds => plan.Strategy.NamedCrews.Any(crew => crew.Delay is not null)
            ? plan.Components.Length + plan.Strategy.Tasks.Count
            : 0,
        StimulusKind.CrewShift => plan.Strategy.NamedCrews.Count,
        StimulusKind.Stoppage => plan.Stoppages.Count,
        StimulusKind.Phase => plan.Phases.Length,
        StimulusKind.PassEnds => plan.Course.Branches ? 1 : 0,
        StimulusKind.TrialEnds => plan.OutcomeRules.Count > 0 ? new OutcomeList(plan).Endings.Length : 0,
        _ => throw new InvalidOperationException($"A row has no entries for the stimulus {kind}."),
    };
}
