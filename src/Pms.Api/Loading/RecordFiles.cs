using Pms.Formats.Tables;
using Pms.Model.Declarations;
using Pms.Model.Diagnostics;
using Pms.Model.Files;
using Pms.Model.Records;
using Pms.Studies.Fitting;

namespace Pms.Api.Loading;

/// <summary>
/// The tables of records of one mission. Each is read once, and each fit made once, however often the mission is bound.
/// </summary>
internal sealed class RecordFiles
{
    private readonly Lock gate = new();
    private readonly Dictionary<(byte[] Content, string? Sheet), (RecordTable? Table, Diagnostic[] Found)> tables = [];
    private readonly Dictionary<FitQuery, (FittedLife? Fit, Diagnostic[] Found)> answers = [];
    private readonly Dictionary<string, byte[]> contents = [];
    private readonly Dictionary<(byte[] Content, string? Sheet, string? Group, LifeFamily), FittedLife> fits = [];

    /// <summary>The group of that name, in any letter case.</summary>
    /// <exception cref="MissionException">There is none.</exception>
    public static LifeRecords GroupOf(RecordTable table, string path, NameTerm name)
    {
        static string NameOf(LifeRecords group) => group.Group ?? GroupFit.Whole;
        string wanted = Cell.Tidied(name.Name);
        return Array.Find(table.Groups, group => NameOf(group).Equals(wanted, StringComparison.OrdinalIgnoreCase))
            ?? throw new MissionException(
                Code.UnknownName,
                $"'{path}' has no group named '{name.Name}'.",
                table.Groups[0].Group is null
                    ? "It has no column headed 'group'."
                    : Spelling.Choices(name.Name, [.. table.Groups.Select(NameOf)]),
                name.At);
    }

    /// <inheritdoc cref="FitFinder"/>
    public FittedLife? Find(FitQuery query, DiagnosticList diagnostics)
    {
        lock (gate)
        {
            if (!answers.TryGetValue(query, out var answer))
            {
                answers[query] = answer = Reporting(found => Fit(query, found));
            }

            diagnostics.AddRange(answer.Found);
            return answer.Fit;
        }
    }

    private static (T?, Diagnostic[]) Reporting<T>(Func<DiagnosticList, T?> work)
        where T : class
    {
        var found = new DiagnosticList();
        try
        {
            return (work(found), found.InOrder());
        }
        catch (MissionException fault)
        {
            return (null, [.. found.InOrder(), .. fault.Diagnostics]);
        }
    }

    private static LifeRecords OnlyGroupOf(RecordTable table, NameTerm file) => table.Groups is [var only]
        ? only
        : throw new MissionException(
            Code.Missing,
            $"'{file.Name}' has the groups {Printable.List(table.Groups.Select(group => $"'{group.Group}'"))}.",
            $"Say which is meant: group: \"{table.Groups[0].Group}\".",
            file.At);

    private FittedLife? Fit(FitQuery query, DiagnosticList diagnostics)
    {
        SourceSpan at = query.File.At;
        string path = Includes.Beside(at, query.File.Name);
        byte[] content = ContentOf(path, at);
        (byte[], string?) key = (content, query.Sheet?.Name.ToUpperInvariant());
        if (!tables.TryGetValue(key, out var read))
        {
            read = Reporting(found => RecordReader.Read(path, content, query.Sheet, at, found));
            tables[key] = read;
        }

        diagnostics.AddRange(read.Found);
        if (read.Table is not { } table)
        {
            return null;
        }

        LifeRecords records = query.Group is { } group ? GroupOf(table, path, group) : OnlyGroupOf(table, query.File);
        var same = (content, table.Sheet, records.Group, query.Family);
        if (!fits.TryGetValue(same, out FittedLife? fit))
        {
            string name = FreeName(records.Group ?? Path.GetFileNameWithoutExtension(path));
            fits[same] = fit = LifeOf(query, records) with { Name = name, Table = Path.GetFileName(path) };
        }

        return fit;
    }

    // Files with the same bytes hold the same records, so their fits are one, and are drawn as one. Unlike a path, that
    // is the same where a shard is replayed.
    private byte[] ContentOf(string path, SourceSpan namedAt)
    {
        if (!contents.TryGetValue(path, out byte[]? content))
        {
            byte[] read = InputFile.Bytes(path, namedAt);
            content = contents.Values.FirstOrDefault(known => known.AsSpan().SequenceEqual(read)) ?? read;
            contents[path] = content;
        }

        return content;
    }

    private static FittedLife LifeOf(FitQuery query, LifeRecords records)
    {
        try
        {
            return Maximum.Of(query.Family, records).Life;
        }
        catch (MissionException fault) when (fault.Diagnostics is [var reason])
        {
            throw new MissionException(reason.Kind, reason.Message, at: (query.Group ?? query.File).At);
        }
    }

    private string FreeName(string name) => Enumerable.Range(1, fits.Count + 1)
        .Select(number => number == 1 ? name : $"{name} {Printable.Whole(number)}")
        .First(free => fits.Values.All(fit => fit.Name != free));
}
