using System.Runtime.CompilerServices;
using Pms.Model.Distributions;
using Pms.Model.Plans;

namespace Pms.Engines.Events;

// The law under which each component lives: how its draw becomes an age, and what a change of law does to that.
internal sealed partial class Lives
{
    private readonly Distribution[] laws;
    private readonly DrawsAhead? ahead;
    private readonly bool hasStates;

    public static double HazardAtOutset(Component component) =>
        component.InitialAge > 0 && component.LifeAfter(component.InitialState) is { IsNever: false } law
            ? law.HazardBy(component.InitialAge)
            : 0;

    /// <summary>The next state of wear is a life with a draw and an age of its own.</summary>
    public void EnterNextState(int c, double now)
    {
        ref Life life = ref Stop(c, now);
        life.AgeInEarlierStates += life.Age;
        life.State++;
        Restore(ref life, 1);
        SetLaw(c, components[c].LifeAfter(life.State));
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

    /// <summary>
    /// It goes on at the same age, or at the earliest age at which the new life has the same cumulative hazard. As in
    /// <see cref="SetPace"/>, a failure that was due by the horizon still happens. So does a replacement, unless the
    /// age changes.
    /// </summary>
    public void ChangeLife(int c, Phase phase, double now, double horizon)
    {
        double failure = Clocks[c];
        double replacement = ReplacementDue(c);
        ref Life life = ref Stop(c, now);
        Distribution law = plan.LifeOf(c, phase);
        if (failure <= horizon)
        {
            KeepDue(ref life, c, failure);
        }

        if (replacement <= horizon && (law == laws[c] || plan.CarriesAge))
        {
            KeepDue(ref life, life.ReplacementClock, replacement);
        }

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
        if (life.Age > 0 && life.Age != life.AgeOfHazard && !law.IsNever)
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

    private static double EndOf(in Life life, Distribution law) => law.IsNever || double.IsInfinity(life.Left)
        ? ClockQueue.Stopped
        : law.AgeAt(life.Hazard + life.Left / life.Factor);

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

    /// <summary>Starts a clock again that has just been stopped, unless it came due only in this stage.</summary>
    private void KeepDue(ref Life life, int clock, double time)
    {
        if (life.PacedIn != stage)
        {
            Clocks[clock] = time;
            life.Timing = Timing.Own;
        }
    }

    private void SetLaw(int c, Distribution law)
    {
        laws[c] = law;
        lives[c].HasHadAnotherLaw = true;
    }

    /// <summary>Its hazard has that factor from now on. A life that has not been drawn is drawn now.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Scale(int c, ref Life life, double factor)
    {
        if (life.Factor <= 0 && ahead is not null && ahead.TryLife(c, ref life.Draws, life.Age, out life.End))
        {
            life.Factor = 1;
        }
        else if (factor != life.Factor)
        {
            Rescale(c, ref life, factor);
        }
    }

    private void Rescale(int c, ref Life life, double factor)
    {
        Distribution law = laws[c];
        UseUp(ref life, law);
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
}
