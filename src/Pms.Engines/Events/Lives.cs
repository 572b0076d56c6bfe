using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Pms.Engines.Draws;
using Pms.Engines.StateMachine;
using Pms.Model.Distributions;
using Pms.Model.Plans;

namespace Pms.Engines.Events;

/// <summary>
/// Each component's age and what is left of its Exp(1) draw, and from them the clocks of its failure and its
/// replacement. Times here are wear time, which stands still whenever nothing ages.
/// </summary>
internal sealed partial class Lives
{
    private readonly Plan plan;
    private readonly Component[] components;
    private readonly Life[] fresh;
    private readonly Life[] lives;
    private readonly Distribution[] laws;
    private readonly double[]? replacementAges;

    // Those that are no longer as the trial began.
    private readonly List<int> touched = [];
    private readonly List<int> due = [];
    private readonly DrawsAhead? ahead;
    private readonly bool hasStates;
    private ulong trialKey;
    private int stage;

    public Lives(Wiring wiring, Cohorts? cohorts, PassTable? table, DrawsAhead? ahead)
    {
        plan = wiring.Plan;
        components = wiring.Traits;
        IReadOnlyDictionary<int, Replacement> replacements = plan.Strategy.Replacements;
        fresh = [.. plan.Components.Select((component, c) => new Life
        {
            IsReplaced = replacements.ContainsKey(c),
            Age = component.InitialAge,
            AgeOfHazard = component.InitialAge,
            Hazard = HazardAtOutset(component),
            Step = Step.Untouched,
            State = component.InitialState,
            StandbyEnd = double.NaN,
            Draws = new(component.Name, Purpose.Life),
            StandbyDraws = new(component.Name, Purpose.StandbyLife),
        })];
        laws = [.. components.Select(component => component.LifeAfter(component.InitialState))];
        hasStates = Array.Exists(components, component => component.States.Length > 0);
        double ReplacementAge(int c) => replacements.GetValueOrDefault(c)?.AtAge ?? ClockQueue.Stopped;
        replacementAges = replacements.Count == 0 ? null : [.. components.Select((_, c) => ReplacementAge(c))];
        Clocks = new(components.Length * (replacementAges is null ? 1 : 2), areMostStopped: cohorts is not null);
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

    public void Begin(ulong key)
    {
        trialKey = key;
        stage = 0;
        Clocks.StopAll();
        foreach (int c in CollectionsMarshal.AsSpan(touched))
        {
            if (lives[c].HasHadAnotherLaw)
            {
                laws[c] = components[c].LifeAfter(components[c].InitialState);
            }

            lives[c] = fresh[c];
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

    public void BeginStage() => stage++;

    /// <summary>The component whose failure is all that has come due, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int OnlyFailureDue(double horizon)
    {
        int clock = Clocks.OnlyDue(horizon);
        return clock < components.Length ? clock : -1;
    }

    /// <summary>Fills the list with the first stage of what is due: replacements come before failures.</summary>
    public void RingFirstStage(double horizon, List<Stimulus> stimuli)
    {
        due.Clear();
        stimuli.Clear();
        Clocks.AddDue(horizon, due);
        bool replaces = due[^1] >= components.Length;
        foreach (int clock in due)
        {
            if (!replaces)
            {
                stimuli.Add(new(StimulusKind.Failure, clock));
            }
            else if (clock >= components.Length)
            {
                stimuli.Add(new(StimulusKind.Replacement, clock - components.Length));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ReplacementDue(int c) => replacementAges is null ? ClockQueue.Stopped : Clocks[components.Length + c];

    public void PutOffReplacement(int c, double delay)
    {
        if (lives[c].IsReplaced)
        {
            Clocks[components.Length + c] += delay;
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
        ref Life life = ref CaughtUp(c, now);
        life.Ageing = ageing;
        life.Speed = stress;
        bool isDue = Clocks[c] <= horizon || (life.IsReplaced && Clocks[components.Length + c] <= horizon);
        if (isDue && life.PacedIn != stage)
        {
            return;
        }

        life.PacedIn = stage;
        if (ageing is Ageing.None or Ageing.StandbyLife)
        {
            StopClocks(c, in life);
            if (ageing == Ageing.StandbyLife)
            {
                Clocks[c] = now + StandbyTimeLeft(c, ref life) / stress;
            }

            return;
        }

        double factor = ageing == Ageing.Operating ? 1 : components[c].Dormancy;
        if (factor != life.Factor)
        {
            Scale(c, ref life, factor);
        }

        Clocks[c] = now + double.MaxNative(0, life.End - life.Age) / stress;
        if (life.IsReplaced)
        {
            double left = replacementAges![c] - life.Age - life.AgeInEarlierStates;
            Clocks[components.Length + c] = now + double.MaxNative(0, left) / stress;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Stop(int c, double now)
    {
        ref Life life = ref CaughtUp(c, now);
        life.Speed = 0;
        StopClocks(c, in life);
    }

    /// <summary>Stops a life that will not be used further: the component has failed, or is about to be new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void End(int c, double now)
    {
        ref Life life = ref CaughtUp(c, now, goesOn: false);
        life.Speed = 0;
        StopClocks(c, in life);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Repair(int c)
    {
        Restore(c, components[c].Restoration);
        LeaveStates(c);
    }

    public void Renew(int c, double now)
    {
        End(c, now);
        Restore(c, 1);
        LeaveStates(c);
    }

    public void Service(int c, double share, double now)
    {
        Stop(c, now);
        Restore(c, share);
    }

    /// <summary>The next state of wear is a life with a draw and an age of its own.</summary>
    public void EnterNextState(int c, double now)
    {
        Stop(c, now);
        ref Life life = ref lives[c];
        life.AgeInEarlierStates += life.Age;
        life.State++;
        Restore(c, 1);
        SetLaw(c, components[c].LifeAfter(life.State));
    }

    /// <summary>Summed over its states.</summary>
    public double AgeOf(int c, double now)
    {
        ref Life life = ref lives[c];
        double since = life.Ageing == Ageing.StandbyLife ? 0 : (now - life.Since) * life.Speed;
        return life.AgeInEarlierStates + life.Age + since;
    }

    /// <summary>Its age once it is under the phase's life, or null if that does not change its age.</summary>
    public double? AgeCarriedInto(Phase phase, int c, double now)
    {
        Distribution law = plan.LifeOf(c, phase);
        if (law == laws[c] || law.IsNever || plan.CarriesAge || components[c].States.Length > 0)
        {
            return null;
        }

        Life life = lives[c];
        life.CatchUp(now);
        UseUp(ref life, laws[c]);
        return law.AgeAt(life.Hazard);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Life CaughtUp(int c, double now, bool goesOn = true)
    {
        ref Life life = ref lives[c];
        if (life.Step != Step.Out)
        {
            FallOutOfStep(c, ref life, now, goesOn);
        }

        life.CatchUp(now);
        return ref life;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void LeaveStates(int c)
    {
        if (hasStates && components[c].States.Length > 0)
        {
            lives[c].State = 0;
            lives[c].AgeInEarlierStates = 0;
            SetLaw(c, components[c].LifeAfter(0));
        }
    }

    private void SetLaw(int c, Distribution law)
    {
        laws[c] = law;
        lives[c].HasHadAnotherLaw = true;
    }

    /// <summary>
    /// Takes a share off the age of a component that is not ageing. It draws again from there when next it does.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Restore(int c, double share)
    {
        ref Life life = ref lives[c];
        life.Age *= 1 - share;
        life.Factor = 0;
        life.Hazard = 0;
        life.AgeOfHazard = 0;
        life.StandbyAge = 0;
        life.StandbyEnd = double.NaN;
    }

    /// <summary>
    /// It goes on at the same age, or at the earliest age at which the new life has the same cumulative hazard.
    /// </summary>
    public void ChangeLife(int c, Phase phase, double now)
    {
        Stop(c, now);
        ref Life life = ref lives[c];
        Distribution law = plan.LifeOf(c, phase);
        if (law == laws[c])
        {
            return;
        }

        UseUp(ref life, laws[c]);
        SetLaw(c, law);
        if (plan.CarriesAge)
        {
            life.Hazard = law.HazardBy(life.Age);
        }
        else if (!law.IsNever)
        {
            life.Age = law.AgeAt(life.Hazard);
            life.AgeOfHazard = life.Age;
        }

        life.AgeOfHazard = life.Factor == 0 ? double.NaN : life.AgeOfHazard;
        life.End = life.Factor == 0 ? 0 : EndOf(in life, law);
    }

    // Brings the hazard accumulated, and what is left of the draw, up to its present age.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void UseUp(ref Life life, Distribution law)
    {
        if (life.Age != life.AgeOfHazard && life.Age > 0 && !law.IsNever)
        {
            double hazard = law.HazardBy(life.Age);
            double used = (hazard - life.Hazard) * life.Factor;
            if (!double.IsInfinity(life.Left))
            {
                life.Left = life.Left > used ? life.Left - used : 0;
            }

            life.Hazard = hazard;
        }

        life.AgeOfHazard = life.Age;
    }

    public static double HazardAtOutset(Component component) =>
        component.InitialAge > 0 && component.LifeAfter(component.InitialState) is { IsNever: false } law
            ? law.HazardBy(component.InitialAge)
            : 0;

    private static double EndOf(in Life life, Distribution law) => law.IsNever || double.IsInfinity(life.Left)
        ? ClockQueue.Stopped
        : law.AgeAt(life.Hazard + life.Left / life.Factor);

    private void Scale(int c, ref Life life, double factor)
    {
        Distribution law = laws[c];
        UseUp(ref life, law);
        if (life.Factor == 0 && ahead is not null && ahead.TryLife(c, ref life.Draws, life.Hazard, out life.End))
        {
            life.Factor = 1;
            return;
        }

        if (life.Factor == 0)
        {
            life.Left = -PortableMath.Log(life.Draws.Next(trialKey)) / components[c].HazardShare;
        }

        life.Factor = factor;
        life.End = EndOf(in life, law);
    }

    private double StandbyTimeLeft(int c, ref Life life)
    {
        if (double.IsNaN(life.StandbyEnd))
        {
            life.StandbyEnd = components[c].StandbyLife!.OutlivedWith(life.StandbyDraws.Next(trialKey));
        }

        return Math.Max(0, life.StandbyEnd - life.StandbyAge);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void StopClocks(int c, in Life life)
    {
        Clocks.Stop(c);
        if (life.IsReplaced)
        {
            Clocks.Stop(components.Length + c);
        }
    }

    private struct Life
    {
        /// <summary>In its present state of wear, if it has states.</summary>
        public double Age;

        public double AgeInEarlierStates;

        /// <summary>How many states it has reached.</summary>
        public int State;

        /// <summary>The age at which it fails, if the factor on its hazard stays as it is.</summary>
        public double End;

        /// <summary>The factor on its hazard; 0 until this life has been drawn.</summary>
        public double Factor;

        /// <summary>
        /// The cumulative hazard of its law at <see cref="AgeOfHazard"/>, and what was left of the draw then.
        /// </summary>
        public double Hazard;
        public double Left;
        public double AgeOfHazard;

        public double StandbyAge;

        /// <summary>NaN until it has been drawn.</summary>
        public double StandbyEnd;

        /// <summary>The ages are those of this time, and one of them has run at this speed since.</summary>
        public double Since;
        public double Speed;
        public Ageing Ageing;

        public bool IsReplaced;
        public bool HasHadAnotherLaw;
        public bool IsTouched;

        /// <summary>While it is in step, <see cref="Since"/> is an exposure, and it has no speed.</summary>
        public Step Step;

        /// <summary>Its life counts as drawn once its cohort has aged in more passes than this.</summary>
        public double UndrawnUntil;

        /// <summary>How many of its cohort's turns it has been taken through.</summary>
        public int Turns;

        /// <summary>The stage that last set its clocks. A failed phase and its path are entered in one.</summary>
        public int PacedIn;

        public DrawStream Draws;
        public DrawStream StandbyDraws;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void CatchUp(double now)
        {
            (Ageing == Ageing.StandbyLife ? ref StandbyAge : ref Age) += (now - Since) * Speed;
            Since = now;
        }

        /// <summary>The same, while it is in step.</summary>
        public void AgeTo(double exposure)
        {
            Age += exposure - Since;
            Since = exposure;
        }
    }
}
