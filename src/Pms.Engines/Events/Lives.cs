using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Pms.Engines.Draws;
using Pms.Engines.StateMachine;
using Pms.Model.Plans;

namespace Pms.Engines.Events;

/// <summary>
/// Each component's age and what is left of its Exp(1) draw, and from them the clocks of its failure and its
/// replacement. Times here are wear time, which stands still whenever nothing ages. This file sets the clocks.
/// </summary>
internal sealed partial class Lives
{
    private readonly Plan plan;
    private readonly Component[] components;
    private readonly Life[] fresh;
    private readonly Life[] lives;

    // Those that are no longer as the trial began.
    private readonly List<int> touched = [];
    private readonly List<int> due = [];
    private ulong trialKey;
    private int stage;

    public Lives(Wiring wiring, Cohorts? cohorts, PassTable? table, DrawsAhead? ahead)
    {
        plan = wiring.Plan;
        components = wiring.Traits;
        IReadOnlyDictionary<int, Replacement> replacements = plan.Strategy.Replacements;
        fresh = [.. plan.Components.Select((component, c) => new Life
        {
            Age = component.InitialAge,
            AgeOfHazard = component.InitialAge,
            Hazard = HazardAtOutset(component),
            Timing = Timing.Untouched,
            State = component.InitialState,
            StandbyEnd = double.NaN,
            Draws = new(component.Name, Purpose.Life),
            StandbyDraws = new(component.Name, Purpose.StandbyLife),
            Restoration = component.Restoration,
            ReplacementAge = replacements.GetValueOrDefault(c)?.AtAge ?? ClockQueue.Stopped,
            ReplacementClock = replacements.ContainsKey(c) ? components.Length + c : 0,
        })];
        laws = [.. components.Select(component => component.LifeAfter(component.InitialState))];
        hasStates = Array.Exists(components, component => component.States.Length > 0);
        Clocks = new(components.Length * (replacements.Count == 0 ? 1 : 2), areMostStopped: cohorts is not null);
        this.ahead = ahead;
        this.cohorts = cohorts;
        if (cohorts is not null)
        {
            cohortClocks = new(cohorts, plan, table);
            PrepareCohorts(cohorts);
        }

        lives = [.. fresh];
    }

    /// <summary>The failure of each component outside a cohort, and after those each one's replacement.</summary>
    public ClockQueue Clocks { get; }

    /// <summary>When the next life ends, or the next replacement is due.</summary>
    public double Earliest
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => double.MinNative(cohortClocks is null ? ClockQueue.Stopped : cohortClocks.Earliest, Clocks.Earliest);
    }

    public void Begin(ulong key)
    {
        trialKey = key;
        stage = 0;
        Clocks.StopAll();
        foreach (int c in CollectionsMarshal.AsSpan(touched))
        {
            ref Life life = ref lives[c];
            if (life.HasHadAnotherLaw)
            {
                laws[c] = components[c].LifeAfter(components[c].InitialState);
            }

            life = fresh[c];
        }

        touched.Clear();
        if (cohortClocks is not null)
        {
            BeginCohorts(cohortClocks);
        }
    }

    public void Fetch(int c)
    {
        Cache.Fetch(ref lives[c]);
        Cache.Fetch(laws, c);
        Clocks.Fetch(c);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void BeginStage() => stage++;

    /// <summary>Gives the stimulus of the clock that is all that has come due, unless more may have.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRingOnly(double horizon, out Stimulus stimulus)
    {
        int clock = Clocks.OnlyDue(horizon);
        stimulus = Ring(clock);
        return clock >= 0;
    }

    /// <summary>Fills the list with the first stage of what is due: replacements come before failures.</summary>
    public void RingFirstStage(double horizon, List<Stimulus> stimuli)
    {
        due.Clear();
        stimuli.Clear();
        Clocks.AddDue(horizon, due);
        int first = due[^1] >= components.Length ? components.Length : 0;
        foreach (int clock in CollectionsMarshal.AsSpan(due))
        {
            if (clock >= first)
            {
                stimuli.Add(Ring(clock));
            }
        }
    }

    public double ReplacementDue(int c) =>
        lives[c].ReplacementClock is > 0 and var clock ? Clocks[clock] : ClockQueue.Stopped;

    public void PutOffReplacement(int c, double delay)
    {
        if (lives[c].ReplacementClock is > 0 and var clock)
        {
            Clocks[clock] += delay;
        }
    }

    /// <param name="c">The component.</param>
    /// <param name="ageing">Which of its lives is used up from now on.</param>
    /// <param name="stress">How fast.</param>
    /// <param name="now">The time.</param>
    /// <param name="horizon">The end of this instant. What was due by then when this stage began still happens,
    /// whatever the stage does to the pace.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetPace(int c, Ageing ageing, double stress, double now, double horizon)
    {
        ref Life life = ref lives[c];
        if (life.Timing > Timing.Stopped)
        {
            FallOutOfStep(c, ref life, now, goesOn: true);
        }

        life.Timing = Timing.Own;
        life.CatchUp(now);
        life.Ageing = ageing;
        life.Speed = stress;
        ClockQueue clocks = Clocks;
        if (clocks.MayBeDueBy(horizon) && life.PacedIn != stage && IsDue(c, in life, horizon))
        {
            return;
        }

        life.PacedIn = stage;
        if (ageing == Ageing.None)
        {
            StopClocks(c, in life);
        }
        else if (ageing == Ageing.Operating && life.Factor == 1)
        {
            StartClocks(c, in life);
        }
        else
        {
            ChangeAgeing(c, ref life);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Life Stop(int c, double now, bool goesOn = true)
    {
        ref Life life = ref lives[c];
        if (life.Timing == Timing.Own)
        {
            life.CatchUp(now);
            StopClocks(c, in life);
        }
        else if (life.Timing != Timing.Stopped)
        {
            FallOutOfStep(c, ref life, now, goesOn);
        }

        life.Speed = 0;
        life.Timing = Timing.Stopped;
        return ref life;
    }

    /// <summary>Stops a life that will not be used further: the component has failed, or is about to be new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void End(int c, double now) => Stop(c, now, goesOn: false);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Repair(int c)
    {
        ref Life life = ref lives[c];
        Restore(ref life, life.Restoration);
        LeaveStates(c);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Renew(int c, double now)
    {
        Restore(ref Stop(c, now, goesOn: false), 1);
        LeaveStates(c);
    }

    public void Service(int c, double share, double now) => Restore(ref Stop(c, now), share);

    /// <summary>Summed over its states.</summary>
    public double AgeOf(int c, double now)
    {
        ref Life life = ref lives[c];
        double since = life.Ageing == Ageing.StandbyLife ? 0 : (now - life.Since) * life.Speed;
        return life.AgeInEarlierStates + life.Age + since;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Stimulus Ring(int clock) => clock < components.Length
        ? new(StimulusKind.Failure, clock)
        : new(StimulusKind.Replacement, clock - components.Length);

    /// <summary>Takes a share off the age of one that is stopped. It draws again when next it ages.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Restore(ref Life life, double share)
    {
        life.Age *= 1 - share;
        life.Factor = 0;
        life.Hazard = 0;
        life.AgeOfHazard = 0;
        life.StandbyAge = 0;
        life.StandbyEnd = double.NaN;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsDue(int c, in Life life, double horizon) =>
        Clocks[c] <= horizon || (life.ReplacementClock > 0 && Clocks[life.ReplacementClock] <= horizon);

    /// <summary>It has just been given a pace at which its life may have to be drawn, or its hazard scaled.</summary>
    private void ChangeAgeing(int c, ref Life life)
    {
        if (life.Ageing == Ageing.StandbyLife)
        {
            StopClocks(c, in life);
            Clocks[c] = life.Since + StandbyTimeLeft(c, ref life) / life.Speed;
            return;
        }

        Scale(c, ref life, life.Ageing == Ageing.Operating ? 1 : components[c].Dormancy);
        StartClocks(c, in life);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void StartClocks(int c, in Life life)
    {
        ClockQueue clocks = Clocks;
        clocks[c] = life.Since + double.MaxNative(0, life.End - life.Age) / life.Speed;
        if (life.ReplacementClock > 0)
        {
            double left = life.ReplacementAge - life.Age - life.AgeInEarlierStates;
            clocks[life.ReplacementClock] = life.Since + double.MaxNative(0, left) / life.Speed;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void StopClocks(int c, in Life life)
    {
        Clocks.Stop(c);
        if (life.ReplacementClock > 0)
        {
            Clocks.Stop(life.ReplacementClock);
        }
    }
}
