using Pms.Api.Loading;
using Pms.Api.Requests;
using Pms.Formats.Tables;
using Pms.Model.Declarations;
using Pms.Model.Diagnostics;
using Pms.Model.Files;
using Pms.Model.Records;
using Pms.Model.Results;
using Pms.Studies.Fitting;

namespace Pms;

/// <summary>Asks for lives to be fitted to a table of failures and suspensions, as <c>pms fit</c> does.</summary>
public sealed record FitRequest
{
    /// <summary>
    /// Some of <c>exponential</c>, <c>weibull</c>, <c>lognormal</c> and <c>gamma</c>. The default is all that can be
    /// fitted.
    /// </summary>
    public IReadOnlyList<string> Distributions { get; init; } = [];

    /// <summary>The one group to fit, or null for each.</summary>
    public string? Group { get; init; }

    /// <summary>The sheet of a workbook, or null for the first that has records.</summary>
    public string? Sheet { get; init; }

    /// <summary>The confidence of the intervals.</summary>
    public double Confidence { get; init; } = 0.95;

    /// <summary>Reads the table and finds the estimates. The job adds their intervals.</summary>
    /// <exception cref="MissionException">The request or the table is wrong, or nothing can be fitted.</exception>
    internal Job<FitResult> Prepare(string path, Reporter report, CancellationToken cancellation = default)
    {
        _ = new RunOptions { Confidence = Confidence }.Checked();
        LifeFamily[] named = [.. Distributions.Select(FamilyNamed).Distinct()];
        LifeFamily[] families = named.Length > 0 ? named : Enum.GetValues<LifeFamily>();
        string name = InputFile.NameOf(path);
        var diagnostics = new DiagnosticList();
        RecordTable? table =
            RecordReader.Read(name, InputFile.Bytes(path), Sheet is null ? null : new(Sheet), default, diagnostics);
        diagnostics.ThrowIfErrors();

        LifeRecords[] groups = Group is null ? table!.Groups : [RecordFiles.GroupOf(table!, name, new(Group))];
        if (groups.Length > Limits.OfAKind)
        {
            const string Hint = "A group is a kind of unit. Fit one with --group, or give their column another header.";
            throw Limits.Passed($"'{name}' has", Limits.OfAKind, "groups", default, Hint);
        }

        GroupFitter[] fitters = Each(groups, records => new GroupFitter(records, families), cancellation);
        ReportUnfitted(fitters, named, diagnostics);
        diagnostics.ThrowIfErrors();
        report(diagnostics.InOrder());
        return caller =>
        {
            GroupFit[] fitted = Each(fitters, fitter => fitter.Fit(Confidence), caller.Cancellation);
            var fits = new FitReport(Path.GetFileName(name), Confidence, fitted)
            {
                Sheet = Sheet,
                IsFile = path != InputFile.StandardInput,
                Notes = [.. diagnostics.InOrder().Where(d => d.Kind == Code.AllFailed).Select(d => d.Message)],
            };
            return new(fits, group => fitters[group].Picture(), diagnostics.InOrder());
        };
    }

    private static TResult[] Each<T, TResult>(T[] groups, Func<T, TResult> work, CancellationToken cancellation)
    {
        var results = new TResult[groups.Length];
        Parallel.For(0, groups.Length, new() { CancellationToken = cancellation }, i => results[i] = work(groups[i]));
        return results;
    }

    private static LifeFamily FamilyNamed(string name)
    {
        Dictionary<string, LifeFamily> known = Enum.GetValues<LifeFamily>().ToDictionary(family => family.Word());
        return known.TryGetValue(name.Trim().ToLowerInvariant(), out LifeFamily family)
            ? family
            : throw new MissionException(
                Code.BadOption, $"No distribution named '{name}' can be fitted.", Spelling.Choices(name, known.Keys));
    }

    // It is an error if no group has what was asked for: each distribution that was named, or else any.
    private static void ReportUnfitted(GroupFitter[] fitters, LifeFamily[] named, DiagnosticList diagnostics)
    {
        LifeFamily[][] demands = named.Length > 0 ? [.. named.Chunk(1)] : [Enum.GetValues<LifeFamily>()];
        foreach (LifeFamily[] anyOf in demands)
        {
            GroupFitter[] lacking =
                Array.FindAll(fitters, fitter => anyOf.All(family => fitter.FaultOf(family) is not null));
            foreach (GroupFitter fitter in lacking)
            {
                Diagnostic fault = fitter.FaultOf(anyOf[0])!;
                string message = (fitter.Records.Group is { } group ? $"'{group}': " : "") + fault.Message;
                diagnostics.Add(lacking.Length == fitters.Length
                    ? new(Severity.Error, fault.Kind, default, message, fault.Hint)
                    : new(Severity.Warning, Code.GroupNotFitted, default, message, fault.Hint));
            }
        }
    }
}
