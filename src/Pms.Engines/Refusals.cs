using Pms.Engines.Propagation;
using Pms.Engines.Rare;
using Pms.Model;

namespace Pms.Engines;

/// <summary>
/// The one refusal of a plan: it names the construct, its place, and the engines that do treat the plan.
/// </summary>
internal static class Refusals
{
    /// <summary>
    /// By the name that <c>--engine</c> takes, all that each engine can tell against a plan before it runs.
    /// </summary>
    public static readonly (string Name, Func<Plan, Obstacle?> ObstacleIn)[] Engines =
    [
        (SamplingEngine.Events.Name, EventsFit.ObstacleIn),
        (SamplingEngine.Vector.Name, VectorFit.ObstacleIn),
        (SequenceRun.Name, SequenceFit.ObstacleIn),
        (ExactEngine.Name, plan => new ExactEngine(plan).Obstacle),
        (RareRun.Name, RareRun.ObstacleIn),
    ];

    /// <param name="who">Such as "vector engine".</param>
    /// <param name="obstacle">What it cannot treat.</param>
    /// <param name="plan">The plan that has it.</param>
    public static MissionException Of(string who, Obstacle obstacle, Plan plan)
    {
        string reason = obstacle.LackedBy is { } part && part != who ? $", since the {part} does not" : "";
        string[] others = [.. Engines.Where(each => each.ObstacleIn(plan) is null).Select(each => $"--engine {each.Name}")];
        string hint = others.Length == 0
            ? "No engine treats this mission."
            : $"The mission runs with {Printable.List(others, "or")}.";
        string message = $"The {who} cannot treat {obstacle.What}{reason}.";
        return MissionException.Refusal(Code.Refused, message, hint, obstacle.At);
    }
}
