using System.Runtime.CompilerServices;

namespace Pms.Model.Plans;

/// <summary>
/// The graph of passes that a trial goes through: where it starts, and where it goes when a pass ends, is left or
/// is stopped by an outage. It has no clock. An engine follows its edges, asks what holds in any order, or asks for
/// the <see cref="Line"/>.
/// </summary>
internal readonly partial struct Course(Plan plan)
{
    public static Place Start => Place.InMission(0);

    /// <summary>Whether no trial can leave the mission's own passes.</summary>
    public bool IsPlainLine =>
        !Branches && (!plan.Strategy.Outage.StopsMission || MissionPhases.All(phase => phase.OnFailure < 0));

    /// <summary>Whether any phase has a <c>leave when</c> or a <c>then</c>.</summary>
    public bool Branches => Array.Exists(plan.Phases, phase => phase.Leaves.Count + phase.Branches.Count > 0);

    /// <summary>
    /// The index of the phase of each of the mission's own passes, for a method that needs them all in a row.
    /// Unless the course <see cref="Branches"/>, a trial that leaves this line has failed, and never comes back to it.
    /// </summary>
    public int[] Line => plan.Mission.Passes;

    /// <summary>The phases of the <see cref="Line"/>, one for each pass.</summary>
    public IEnumerable<Phase> LinePhases => PhasesOf(Line);

    /// <summary>The number of the mission's own passes. A result has a row for each.</summary>
    public int PassCount => plan.Mission.Passes.Length;

    public int PassCountWithPaths => PassCount + plan.Paths.Sum(path => path.Passes.Length);

    /// <summary>The mission's last pass.</summary>
    public Place End => Place.InMission(PassCount - 1);

    public Phase FirstPhase => PhaseAt(Start);

    public Phase LastPhase => PhaseAt(End);

    /// <summary>Each phase of the mission once, in the order of its first pass.</summary>
    public IEnumerable<Phase> MissionPhases => PhasesOf(plan.Mission.Passes.Distinct());

    /// <summary>Each phase of the mission or a path once, in the order of its first pass.</summary>
    public IEnumerable<Phase> UsedPhases => PhasesOf(PassesWithPaths.Distinct());

    /// <summary>How often the mission goes through each of its phases, in the order of their first passes.</summary>
    public IEnumerable<PhaseUse> MissionUses => UsesAmong(plan.Mission.Passes);

    /// <summary>The same without the mission's last pass.</summary>
    public IEnumerable<PhaseUse> UsesBeforeEnd => UsesAmong(plan.Mission.Passes.SkipLast(1));

    /// <summary>The same for all paths together.</summary>
    public IEnumerable<PhaseUse> PathUses => UsesAmong(plan.Paths.SelectMany(path => path.Passes));

    /// <summary>The same for the mission and all paths together.</summary>
    public IEnumerable<PhaseUse> AllUses => UsesAmong(PassesWithPaths);

    /// <summary>The events that decide where a trial goes, and what its outcome is.</summary>
    public IEnumerable<int> DecidingEvents => UsedPhases
        .SelectMany(phase => phase.Leaves.Select(leave => leave.When).Concat(phase.Branches.Select(then => then.If)))
        .Concat(plan.OutcomeRules.Select(rule => rule.With))
        .Where(e => e >= 0);

    private IEnumerable<int> PassesWithPaths => plan.Paths.Prepend(plan.Mission).SelectMany(route => route.Passes);

    /// <summary>The index of its phase in the plan.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexAt(Place place) => RouteOf(place)[place.Pass];

    public Phase PhaseAt(Place place) => plan.Phases[IndexAt(place)];

    /// <summary>The first pass through the phase with this index: of the mission if it has one, or of a path.</summary>
    public Place FirstPlaceOf(int phase)
    {
        int path = Line.Contains(phase) ? -1 : Array.FindIndex(plan.Paths, each => each.Passes.Contains(phase));
        var start = new Place(path, 0);
        return start with { Pass = Array.IndexOf(RouteOf(start), phase) };
    }

    /// <summary>Whether a trial here is on the mission: at one of its passes, or on a path that rejoins.</summary>
    public bool IsOfMission(Place place) => !place.IsOnPath || plan.Paths[place.Path].Rejoins;

    /// <summary>The index of the phase of each pass of the mission or the path that it is on.</summary>
    public int[] RouteOf(Place place) => place.IsOnPath ? plan.Paths[place.Path].Passes : plan.Mission.Passes;

    /// <summary>Whether it is the last pass of a path.</summary>
    public bool EndsPath(Place place) => place.IsOnPath && place.Pass + 1 == RouteOf(place).Length;

    /// <summary>
    /// Where a trial goes when this pass ends, and it takes no path. Null where that completes the mission, or a path
    /// that does not rejoin.
    /// </summary>
    public Place? After(Place place) =>
        place.Pass + 1 < RouteOf(place).Length ? place with { Pass = place.Pass + 1 } : AfterRoute(place);

    /// <summary>Where a trial goes when it leaves this place for the path with that index.</summary>
    public Place Onto(int path, Place from) => new(path, 0, plan.Paths[path].Rejoins ? from.MissionPass : 0);

    /// <summary>Where a trial goes when an outage stops it in this phase. Null if it takes no path.</summary>
    public Place? AfterOutageIn(Phase phase) =>
        plan.Strategy.Outage.StopsMission && phase.OnFailure >= 0 ? new Place(phase.OnFailure, 0) : null;

    /// <summary>The paths for which a pass through this phase may be left before its end, each once.</summary>
    public IEnumerable<int> DiversionsFrom(Phase phase) => phase.Leaves
        .Select(leave => leave.Path)
        .Append(AfterOutageIn(phase)?.Path ?? -1)
        .Where(path => path >= 0)
        .Distinct();

    /// <summary>The same, with those of its <c>then</c>s.</summary>
    public IEnumerable<int> PathsFrom(Phase phase) =>
        DiversionsFrom(phase).Union(phase.Branches.Select(branch => branch.Path));

    /// <summary>
    /// Each step from one phase to the next that the mission may take on its way to a pass through this phase, once,
    /// by the phases' indexes. The first comes from -1.
    /// </summary>
    public IEnumerable<(int From, int To)> StepsTowards(int phase)
    {
        int[] way = Line[..(Array.LastIndexOf(Line, phase) + 1)];
        return way.Prepend(-1).Zip(way).Distinct();
    }

    private Place? AfterRoute(Place place)
    {
        if (!place.IsOnPath || plan.Paths[place.Path] is not { Rejoins: true } path)
        {
            return null;
        }

        int pass = path.RejoinsAt < 0 ? place.LeftAt + 1 : Array.IndexOf(Line, path.RejoinsAt, place.LeftAt);
        return pass < PassCount ? Place.InMission(pass) : null;
    }

    private IEnumerable<Phase> PhasesOf(IEnumerable<int> indexes)
    {
        Phase[] phases = plan.Phases;
        return indexes.Select(index => phases[index]);
    }

    private IEnumerable<PhaseUse> UsesAmong(IEnumerable<int> passes)
    {
        Phase[] phases = plan.Phases;
        return passes.CountBy(index => index).Select(use => new PhaseUse(use.Key, phases[use.Key], use.Value));
    }

    /// <summary>The number of distinct pairs of a phase of the mission and one that follows it directly.</summary>
    public int PhaseChangeCount => Line.Zip(Line.Skip(1)).Distinct().Count();
}

/// <summary>Where a trial stands: at a pass of the mission, or of the path with that index. Both are from 0.</summary>
/// <remarks>On a path that rejoins, it also knows the pass at which the trial last left the mission.</remarks>
internal readonly record struct Place(int Path, int Pass, int LeftAt = 0)
{
    private const int NoPath = -1;

    public bool IsOnPath => Path != NoPath;

    /// <summary>The pass of the mission at which what happens here is counted, if it is of the mission.</summary>
    public int MissionPass => IsOnPath ? LeftAt : Pass;

    public static Place InMission(int pass) => new(NoPath, pass);
}

/// <summary>A phase, its index in the plan, and the number of passes through it.</summary>
internal readonly record struct PhaseUse(int Index, Phase Phase, int Count);
