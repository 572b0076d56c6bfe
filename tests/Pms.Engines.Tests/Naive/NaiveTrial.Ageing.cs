using Pms.Engines.Draws;
using Pms.Model.Distributions;
using Pms.Model.Plans;

namespace Pms.Engines.Tests;

// Ages, hazards, and when each component will fail or be replaced if nothing else happens first.
internal sealed partial class NaiveTrial
{
    private Distribution LifeOf(int c) =>
        plan.Components[c].States.ElementAtOrDefault(all[c].StatesReached.Count)?.After
            ?? phase?.Lives.GetValueOrDefault(c)
            ?? plan.Components[c].Life;

    private double StressOf(int c) =>
        Rules(DependencyKind.Stresses).Where(rule => rule.Targets.Contains(c) && IsActiveAndDown(rule.Trigger))
            .Aggregate(phase!.Stresses.GetValueOrDefault(c, 1), (stress, rule) => stress * rule.Amount);

    /// <summary>
    /// The table of modes: how fast its age runs, the factor on its hazard, and how fast its standby life runs.
    /// </summary>
    private (double Speed, double Factor, double StandbySpeed) PaceOf(int c)
    {
        NaiveEvent it = all[c];
        Component component = plan.Components[c];
        if (component.IsCommonCause)
        {
            bool IsGoneForGood(int member) => all[member].Mode == Mode.Inactive || (all[member].Failed != NaiveEvent.Up
                && (plan.Components[member].Repair is null || strategy.RepairsOff)
                && !plan.Components.Any(other => other.RepairRenews.Contains(member))
                && !SomeTaskRenews(member));
            return phase!.IsForever && component.Members.All(IsGoneForGood)
                ? default
                : (
                    component.Members.Where(member => all[member].Mode == Mode.Active)
                        .Select(StressOf)
                        .DefaultIfEmpty()
                        .Max(),
                    component.HazardShare,
                    0);
        }

        return !it.IsSound || it.IsStopped || it.Mode == Mode.Inactive || IsHeld(c) ? default
            : it is { Mode: Mode.Active, Unsupported: NaiveEvent.Up } ? (StressOf(c), component.HazardShare, 0)
            : component.Dormancy > 0 ? (StressOf(c), component.Dormancy * component.HazardShare, 0)
            : component.StandbyLife is not null ? (0, 0, StressOf(c))
            : default;
    }

    private bool Ages => IsWorkingTime && !(strategy.PausesWhileDown && isDown);

    /// <summary>While nothing ages, only what has already come due can happen.</summary>
    private double UnlessPaused(double time) => Ages || IsDue(time) ? time : Never;

    private void DrawLives()
    {
        foreach ((int c, Component component) in plan.Components.Index())
        {
            // One that is about to fail or be replaced uses no more of any life, and so takes no draw.
            if (all[c].IsWornOut || all[c].IsOld)
            {
                continue;
            }

            all[c].HazardLeft ??= PaceOf(c).Speed > 0 ? draws.UnitExponential(component.Name) : null;
            all[c].StandbyLifeLeft ??= PaceOf(c).StandbySpeed > 0
                ? draws.Time(component.StandbyLife!, component.Name, Purpose.StandbyLife)
                : null;
        }
    }

    private double FailsAt(int c)
    {
        (NaiveEvent it, Distribution life, (double speed, double factor, double standbySpeed)) =
            (all[c], LifeOf(c), PaceOf(c));
        return it.IsWornOut && it.IsSound ? now
            : it.IsOld && (standbySpeed > 0 ? it.StandbyLifeLeft : it.HazardLeft) is null ? Never
            : standbySpeed > 0 ? now + it.StandbyLifeLeft!.Value / standbySpeed
            : speed == 0 ? Never
            : it.HazardLeft == 0 ? now
            : now + Math.Max(0, life.AgeAt(HazardSoFar(c) + it.HazardLeft!.Value / factor) - it.Age) / speed;
    }

    private double ReplacedAt(int c) => all[c] is { IsOld: true, IsSound: true } ? now
        : strategy.Replacements.TryGetValue(c, out Replacement? rule) && PaceOf(c).Speed is > 0 and var speed ? now
            + Math.Max(0, rule.AtAge - all[c].WholeAge) / speed
        : Never;

    private void Age(int c, double time)
    {
        NaiveEvent it = all[c];
        (double speed, double factor, double standbySpeed) = PaceOf(c);
        if (speed > 0)
        {
            it.HazardLeft = IsBefore(now + time, FailsAt(c))
                ? it.HazardLeft - factor * (LifeOf(c).HazardBy(it.Age + speed * time) - HazardSoFar(c))
                : 0;
            it.CarriedHazard = null;
        }

        it.StandbyLifeLeft -= standbySpeed * time;
        it.Age += speed * time;
    }

    private double HazardSoFar(int c) => all[c].CarriedHazard ?? LifeOf(c).HazardBy(all[c].Age);

    private void CarryWear(int c, Distribution from)
    {
        if (!plan.CarriesAge && from != LifeOf(c) && plan.Components[c].States.Length == 0)
        {
            double hazard = all[c].CarriedHazard ?? from.HazardBy(all[c].Age);
            all[c].Age = LifeOf(c).AgeAt(hazard);

            // A pass may be left before a replacement that is due, and the next life has another age.
            all[c].IsOld = false;
            all[c].CarriedHazard = all[c].HazardLeft is null ? null : hazard;
        }
    }
}
