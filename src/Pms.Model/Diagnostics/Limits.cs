namespace Pms.Model.Diagnostics;

/// <summary>Past any of these, the answer is a quick refusal that names it.</summary>
internal static class Limits
{
    public const int FileBytes = 64 * 1024 * 1024;
    public const int Nesting = 200;
    public const int Events = 1_000_000;
    public const int Passes = 100_000;
    public const long ChangesPerTrial = 100_000_000;

    /// <summary>Arrays multiply the inputs of gates and the members of lists, as they do events.</summary>
    public const int References = 20_000_000;

    /// <summary>Of one network, each way counted. A link between two arrays is one for each pair.</summary>
    public const int Links = 2_000_000;

    /// <summary>Each distinct phase has a table of all the events.</summary>
    public const long PhaseTableCells = 200_000_000;

    /// <summary>Checking a mission binds it once for each.</summary>
    public const int Strategies = 1000;

    /// <summary>Of all strategies together, with each <c>for each</c> spread and each inherited one counted.</summary>
    public const int Tasks = 1_000_000;

    /// <summary>The parts of a stock, and the size of a crew.</summary>
    public const int Parts = 1_000_000_000;

    /// <summary>Of stoppages, a component's states and the like, whose work grows with their number squared.</summary>
    public const int OfAKind = 10_000;

    /// <summary>
    /// The most that a reader holds at once: the words and signs of a statement, the elements of an XML file, or the
    /// cells of a table.
    /// </summary>
    public const int Pieces = 8_000_000;

    public static readonly string TooDeep = $"This is nested more than {Nesting} levels deep, which is the limit.";

    /// <summary>
    /// "<paramref name="subject"/> more than <paramref name="limit"/> <paramref name="things"/>, which is the limit."
    /// </summary>
    public static MissionException Passed(
        string subject, long limit, string things, SourceSpan at, string? hint = null) =>
        new(Code.Limit, $"{subject} more than {Printable.Count(limit)} {things}, which is the limit.", hint, at);

    /// <exception cref="MissionException">There are more places than <see cref="OfAKind"/>.</exception>
    public static void RequireFew(string subject, string things, IEnumerable<SourceSpan> places)
    {
        if (places.Skip(OfAKind).Take(1).ToArray() is [var at])
        {
            throw Passed(subject, OfAKind, things, at);
        }
    }

    public static MissionException TooManyEvents(SourceSpan at) => Passed("The mission has", Events, "events", at);

    public static MissionException TooLong(SourceSpan at) =>
        Passed("This statement has", Pieces, "words and signs", at);
}
