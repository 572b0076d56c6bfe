namespace Pms.Testing;

// Missions in which fixed times keep meeting, beside continuous lives that the simulator puts into cohorts.
public sealed partial class RandomMission
{
    /// <summary>Some of its lives are continuous. All its other times are fixed, and mostly whole numbers.</summary>
    public static string Tied(int seed, Features features, bool branches)
    {
        features = (features | Features.FixedTimes) & ~Features.RandomDurations;
        var mission = new RandomMission(seed, features, isTied: true);
        return branches ? mission.WrittenWithBranches() : mission.Written();
    }

    /// <summary>Settings that end a phase as a repair ends, and so before the failures of that instant.</summary>
    private string[] LeaveAtARepair()
    {
        if (!isTied || Chance(0.4))
        {
            return [];
        }

        // Both fail at once, and only the first comes back.
        string bell = $"Bell{phases.Count}";
        string rung = $"Rung{phases.Count}";
        Block($"component {bell}", "life 0.5", $"repair {Pick(0.5, 1.5)}");
        Block($"component {rung}", "life 0.5");
        return [$"active {bell}, {rung}", $"leave when running({bell}) and {rung}"];
    }
}
