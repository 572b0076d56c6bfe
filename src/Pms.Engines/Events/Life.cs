using System.Runtime.CompilerServices;
using Pms.Engines.Draws;
using Pms.Engines.StateMachine;

namespace Pms.Engines.Events;

/// <summary>Whether a component's life is timed by a clock of its own, or by its cohort's.</summary>
internal enum Timing : byte
{
    /// <summary>It has a clock of its own.</summary>
    Own,

    /// <summary>It has no clock, and no speed.</summary>
    Stopped,

    /// <summary>It is in no cohort, and is as the trial began.</summary>
    Untouched,

    /// <summary>Like the two below, it is in step with its cohort. It is known to outlast the horizon.</summary>
    Asleep,

    /// <summary>Its end is in its cohort's queue.</summary>
    Queued,

    /// <summary>It is in a mixed cohort, and may fail in this pass.</summary>
    Watched,
}

/// <summary>How far one component is through its life. Times here are wear time.</summary>
internal struct Life
{
    /// <summary>In its present state of wear, if it has states.</summary>
    public double Age;

    /// <summary>The ages are those of this time, and one of them has run at this speed since.</summary>
    /// <remarks>While it is in step, the time is an exposure, and it has no speed.</remarks>
    public double Since;
    public double Speed;

    /// <summary>The age at which it fails, if the factor on its hazard stays as it is.</summary>
    public double End;

    /// <summary>The factor on its hazard; 0 until this life has been drawn.</summary>
    public double Factor;

    /// <summary>
    /// The cumulative hazard of its law at <see cref="AgeOfHazard"/>, and what was left of the draw then.
    /// </summary>
    public double Hazard;
    public double AgeOfHazard;
    public double Left;

    public double StandbyAge;

    /// <summary>NaN until it has been drawn.</summary>
    public double StandbyEnd;

    public double AgeInEarlierStates;

    /// <summary>Its life counts as drawn once its cohort has aged in more passes than this.</summary>
    public double UndrawnUntil;

    public DrawStream Draws;
    public DrawStream StandbyDraws;

    /// <summary>How many states of wear it has reached.</summary>
    public int State;

    /// <summary>How many of its cohort's turns it has been taken through.</summary>
    public int Turns;

    /// <summary>The stage that last set its clocks. A failed phase and its path are entered in one.</summary>
    public int PacedIn;

    public Ageing Ageing;
    public Timing Timing;
    public bool HasHadAnotherLaw;
    public bool IsTouched;

    /// <summary>This and the fields below never change. They are copied here to be at hand.</summary>
    public double Restoration;

    public double ReplacementAge;

    /// <summary>The draw below which a new life outlasts its cohort's horizon; 0 where it seldom would.</summary>
    public double SleepsBelow;

    /// <summary>The number of the clock of its replacement, or 0 if it has none.</summary>
    public int ReplacementClock;

    public Seat Seat;

    /// <summary>Brings its ages up to that time, while it has a clock of its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CatchUp(double now)
    {
        double older = (now - Since) * Speed;
        Since = now;
        if (Ageing == Ageing.StandbyLife)
        {
            StandbyAge += older;
        }
        else
        {
            Age += older;
        }
    }

    /// <summary>The same, while it is in step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AgeTo(double exposure)
    {
        Age += exposure - Since;
        Since = exposure;
    }
}

/// <summary>A component's cohort, its place among the members, and whether that cohort is mixed.</summary>
internal struct Seat
{
    public int Place;
    public byte Cohort;
    public bool IsMixed;
}
