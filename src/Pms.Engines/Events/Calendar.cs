using Pms.Engines.Draws;
using Pms.Engines.StateMachine;
using Pms.Model.Distributions;
using Pms.Model.Plans;

namespace Pms.Engines.Events;

/// <summary>
/// The clocks that ring again and again whatever has failed: tasks that come due by the calendar or by an hour meter,
/// the shifts of crews, and stoppages.
/// </summary>
internal sealed class Calendar
{
    private const double Never = ClockQueue.Stopped;

    private readonly Crew[] crews;
    private readonly Stoppage[] stoppages;
    private readonly (int Task, CalendarDue Due)[] dated;
    private readonly (int Task, MeterDue Due)[] metered;
    private readonly Links metersOf;
    private readonly long[] occasions;
    private readonly HourMeter[] hourMeters;
    private readonly Shifts[] shifts;
    private readonly Spells[] freshSpells;
    private readonly Spells[] spells;
    private readonly ClockQueue dates;

    // On the wear clock.
    private readonly ClockQueue readings;

    // Each crew's next change of shift, and then each stoppage's next change.
    private readonly ClockQueue hours;
    private readonly List<int> due = [];
    private ulong trialKey;

    private Calendar(Plan plan)
    {
        crews = [.. plan.Strategy.NamedCrews];
        stoppages = [.. plan.Stoppages];
        dated = [.. plan.Strategy.Tasks.SelectMany((task, t) => task.DueEvery.Select(each => (t, each)))];
        metered = [.. plan.Strategy.Tasks.SelectMany((task, t) => task.DueRunning.Select(each => (t, each)))];
        metersOf = new(plan.Components.Length, Enumerable.Range(0, metered.Length), m => [metered[m].Due.Component]);
        occasions = new long[dated.Length];
        hourMeters = new HourMeter[metered.Length];
        shifts = new Shifts[crews.Length];
        freshSpells = [.. stoppages.Select(stoppage => new Spells(stoppage.Name))];
        spells = [.. freshSpells];
        dates = new(dated.Length);
        readings = new(metered.Length);
        hours = new(crews.Length + stoppages.Length);
    }

    /// <summary>When a crew's shift or a stoppage next begins or ends.</summary>
    public double NextChangeOfHours => hours.Earliest;

    /// <summary>Whether an hour meter will make a task come due, once ageing goes on.</summary>
    public bool HasRunningMeter => readings.Earliest < Never;

    /// <summary>Null if the plan has no such clock.</summary>
    public static Calendar? For(Plan plan)
    {
        bool hasClock = plan.Stoppages.Count > 0
            || plan.Strategy.NamedCrews.Any(crew => crew.Works is not null)
            || plan.Strategy.Tasks.Any(task => task.DueEvery.Length + task.DueRunning.Length > 0);
        return hasClock ? new(plan) : null;
    }

    public void Begin(ulong key)
    {
        trialKey = key;
        dates.StopAll();
        readings.StopAll();
        hours.StopAll();
        for (int date = 0; date < dated.Length; date++)
        {
            occasions[date] = 0;
            dates[date] = dated[date].Due.First;
        }

        for (int meter = 0; meter < metered.Length; meter++)
        {
            hourMeters[meter] = new(IsRunning: false, Left: metered[meter].Due.Interval);
        }

        for (int crew = 0; crew < crews.Length; crew++)
        {
            shifts[crew] = new(crews[crew].Works);
            hours[crew] = shifts[crew].NextChange;
        }

        for (int s = 0; s < spells.Length; s++)
        {
            spells[s] = freshSpells[s];
            hours[crews.Length + s] = spells[s].Draw(stoppages[s], key);
        }
    }

    /// <summary>On the mission clock, if nothing intervenes.</summary>
    public double NextTask(TrialClock clock) =>
        double.MinNative(dates.Earliest, clock.WhenWearReaches(readings.Earliest));

    /// <summary>A reading that is reached at this instant still rings, although the meter stops.</summary>
    public void SetHourMeter(int c, bool isRunning, TrialClock clock)
    {
        foreach (int meter in metersOf[c])
        {
            double left = hourMeters[meter].Left;
            bool isDue = readings[meter] <= clock.EndOfInstant - clock.WearLag;
            if (!isDue)
            {
                left = isRunning ? left : readings[meter] - clock.Wear;
                readings[meter] = isRunning ? clock.Wear + left : Never;
            }

            hourMeters[meter] = new(isRunning, left);
        }
    }

    /// <summary>Adds the tasks that come due at this instant, and sets their clocks for the next occasion.</summary>
    public void RingTasks(TrialClock clock, List<Stimulus> stimuli)
    {
        foreach (int date in DueIn(dates, clock.EndOfInstant))
        {
            (int task, CalendarDue each) = dated[date];
            stimuli.Add(new(StimulusKind.TaskDue, task));
            occasions[date]++;
            dates[date] = each.First + occasions[date] * each.Interval;
        }

        bool isReadingDue = clock.WhenWearReaches(readings.Earliest) <= clock.EndOfInstant;
        double wear = Math.Max(clock.EndOfInstant - clock.WearLag, isReadingDue ? readings.Earliest : 0);
        foreach (int meter in DueIn(readings, wear))
        {
            (int task, MeterDue each) = metered[meter];
            stimuli.Add(new(StimulusKind.TaskDue, task));
            hourMeters[meter] = hourMeters[meter] with { Left = each.Interval };
            readings[meter] = hourMeters[meter].IsRunning ? readings[meter] + each.Interval : Never;
        }
    }

    /// <summary>Adds the shifts and stoppages that begin or end by the horizon, and sets their clocks anew.</summary>
    public void RingHours(double horizon, List<Stimulus> stimuli)
    {
        if (hours.OnlyDue(horizon) is >= 0 and var only)
        {
            stimuli.Add(RingHours(only));
            return;
        }

        foreach (int clock in DueIn(hours, horizon))
        {
            stimuli.Add(RingHours(clock));
        }
    }

    private Stimulus RingHours(int clock)
    {
        int s = clock - crews.Length;
        if (s < 0)
        {
            shifts[clock].Change();
            hours[clock] = shifts[clock].NextChange;
            return new(StimulusKind.CrewShift, clock);
        }

        spells[s].IsOn = !spells[s].IsOn;
        hours[clock] += spells[s].Draw(stoppages[s], trialKey);
        return new(StimulusKind.Stoppage, s);
    }

    private List<int> DueIn(ClockQueue clocks, double horizon)
    {
        due.Clear();
        if (clocks.Earliest <= horizon)
        {
            clocks.AddDue(horizon, due);
        }

        return due;
    }

    /// <param name="IsRunning">Whether its component is in operation.</param>
    /// <param name="Left">While it stands: the running time until its next multiple.</param>
    private readonly record struct HourMeter(bool IsRunning, double Left);

    private struct Spells(string stoppage)
    {
        public bool IsOn;
        private DrawStream offs = new(stoppage, Purpose.StoppageBegins);
        private DrawStream ons = new(stoppage, Purpose.StoppageEnds);

        /// <summary>How long it will stay as it now is.</summary>
        public double Draw(Stoppage of, ulong trialKey)
        {
            Distribution law = IsOn ? of.Lasts : of.After;
            return law.OutlivedWith(IsOn ? ons.Next(trialKey) : offs.Next(trialKey));
        }
    }
}
