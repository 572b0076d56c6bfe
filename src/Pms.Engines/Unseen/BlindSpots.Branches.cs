using Pms.Engines.StateMachine;
using Pms.Engines.Statistics;

namespace Pms.Engines.Unseen;

// The jumps by branches. A path may be seldom taken, and yet be longer or dearer than all the rest of the mission.
internal sealed partial class BlindSpots
{
    private DetourBounds Detours => field ??= new(tally, Failures, Repairs, longDraws);

    // A trial that reaches its end never fails.
    private IEnumerable<Jump> WithoutFailure =>
        plan.Course.MayBeCompleted ? [new("a trial that reaches its end", null, double.PositiveInfinity)] : [];

    private IEnumerable<Jump> HaltsInDetours => DelaysBy(Detours.All).Select(time => time.Times(Length.Weather - 1));

    /// <summary>The time on the mission that each detour adds, with the repairs that it waits for.</summary>
    private IEnumerable<Jump> DelaysBy(Detour[] detours) =>
        detours.Select(detour => detour.Adding(detour.TimeOnMission + WaitsIn(detour)));

    private IEnumerable<Jump> InDetours(Func<Detour, double> size) =>
        Detours.All.Select(detour => detour.Adding(size(detour)));

    // The system may be down throughout.
    private IEnumerable<Jump> DownTimeInDetours()
    {
        bool mayBeUncovered = plan.Components.Any(component => component.Coverage < 1);
        bool MayBeDown(Stay stay) => stay.Phase.Top >= 0 || mayBeUncovered;
        return InDetours(detour => detour.OnMission.Where(MayBeDown).Sum(stay => stay.Time) + WaitsIn(detour));
    }

    private IEnumerable<Jump> OutagesInDetours() => InDetours(detour => detour.OnMission
        .Where(stay => stay.Phase.Top >= 0)
        .Sum(stay => stay.Passes + Components.Sum(c => FailuresIn(stay, c))));

    // One that was kept from repair elsewhere may bring a failure with it.
    private IEnumerable<Jump> RepairsInDetours(int[] priced, Func<int, double> price) =>
        InDetours(detour => priced.Sum(c => Jump.Product(
            price(c), detour.Stays.Sum(stay => FailuresIn(stay, c)) + (Repairs.MayStayDown[c] ? 1 : 0))));

    private IEnumerable<Jump> RenewalsInDetours() => InDetours(detour => detour.Stays
        .Sum(stay => Jump.Product(stay.Passes, stay.Phase.Renewals.Sum(renewal => renewal.Cost ?? 0))));

    private IEnumerable<Jump> ReplacementsInDetours(double costRate) =>
        InDetours(detour => Jump.Product(costRate, detour.Stays.Sum(stay => stay.Time)));

    private IEnumerable<Jump> GaugeInDetours(int column)
    {
        int gauge = column - Layout.Integral(0);
        double MostAtOnce(Detour detour) => gauge switch
        {
            < (int)Gauge.FirstWatch => Components
                .Where(c => Repairs.IsRepaired[c])
                .Sum(c => Math.Min(1, detour.OnMission.Sum(stay => FailuresIn(stay, c)))),
            _ => gauge - (int)Gauge.FirstWatch < plan.Watches.Length ? 1 : 0,
        };
        return InDetours(detour => Jump.Product(detour.TimeOnMission, MostAtOnce(detour)));
    }

    /// <summary>A long detour adds to the time that a ratio is taken over, and may add nothing to the rest.</summary>
    private Allowance Dilution(Statistic statistic, RatioSums sums)
    {
        double perTime = statistic.Denominator switch
        {
            _ when !plan.Course.MayRejoin => 0,
            (int)Column.Worked or (int)Column.Elapsed => 1,
            (int)Column.CrewCapacity => plan.Strategy.Crews ?? 0,
            var column when Meters.HasOutput && column == Columns.NominalOutput => Swing.Nominal,
            _ => 0,
        };
        return perTime > 0
            ? AllowanceFor(DelaysBy(Detours.All), trustsBounds: false).Times(perTime * Math.Abs(sums.Ratio) / sums.Y)
            : default;
    }

    private double WaitsIn(Detour detour) => !plan.Strategy.Outage.PausesWork ? 0 : Math.Min(
        plan.Strategy.Deadline,
        Components.Where(c => Repairs.IsRepaired[c]).Sum(c => Jump.Product(
            plan.Components[c].Repair!.Mean,
            detour.OnMission.Where(stay => stay.Phase.Top >= 0).Sum(stay => FailuresIn(stay, c)))));

    private double FailuresIn(Stay stay, int c)
    {
        double onDemand = stay.Phase.IsActive(c) ? Jump.Product(stay.Passes, plan.Components[c].StartFailure) : 0;
        return onDemand + Jump.Product(stay.Time, Failures.RateAtMost(c, stay.Phase));
    }
}
