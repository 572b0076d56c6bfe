using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Pms.Engines.StateMachine;
using Pms.Model.Plans;

namespace Pms.Engines.Events;

/// <summary>
/// Finds those that set off an outage: that fail or are taken out in its stage, or else that a task stops in it.
/// Neither a replacement that takes no time nor a state of wear sets one off.
/// </summary>
internal sealed class Culprits(Plan plan)
{
    private readonly bool[] isTakenOut =
        [.. plan.Components.Select((_, c) => plan.Strategy.Replacements.GetValueOrDefault(c)?.Takes is not null)];

    private readonly bool mayWearOrStop =
        plan.Strategy.Tasks.Count > 0 || plan.Components.Any(component => component.States.Length > 0);

    private readonly List<int> found = [];

    /// <summary>They are valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Among(ReadOnlySpan<Stimulus> stage, ReadOnlySpan<Notice> notices)
    {
        found.Clear();
        foreach ((StimulusKind kind, int c) in stage)
        {
            if (kind == StimulusKind.Failure || (kind == StimulusKind.Replacement && isTakenOut[c]))
            {
                found.Add(c);
            }
        }

        if (mayWearOrStop)
        {
            FollowWearAndStops(notices);
        }

        return CollectionsMarshal.AsSpan(found);
    }

    private void FollowWearAndStops(ReadOnlySpan<Notice> notices)
    {
        bool isByStop = found.Count == 0;
        foreach (ref readonly Notice notice in notices)
        {
            if (notice.Kind == NoticeKind.Worn)
            {
                found.Remove(notice.Subject);
                isByStop = found.Count == 0;
            }
            else if (notice.Kind == NoticeKind.Stopped && isByStop)
            {
                found.Add(notice.Subject);
            }
        }
    }
}
