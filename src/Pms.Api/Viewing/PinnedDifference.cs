using Pms.Api.OptionReading;
using Pms.Engines.Rare;
using Pms.Model.Files;
using Pms.Model.Plans;
using Pms.Reports.Html;
using Pms.Studies.Comparing;

namespace Pms.Api.Viewing;

/// <summary>Compares an answer with the pinned one, which keeps its plan however the files change.</summary>
internal static class PinnedDifference
{
    public static Document Of(
        ShownAnswer pinned,
        Result result,
        OptionValues given,
        RunOptions options,
        FrozenFile[] files,
        CancellationToken cancellation)
    {
        bool hasSameFiles = pinned.Files.Length == files.Length
            && pinned.Files.Zip(files).All(pair => pair.First.Bytes.AsSpan().SequenceEqual(pair.Second.Bytes));
        bool hasSameValues = pinned.Given.All(CommonOptions.Set).ToHashSet().SetEquals(given.All(CommonOptions.Set));
        Plan before = pinned.Result.Plan;
        var page = new Document("");
        page.Heading("Against the pinned state");
        if (before.Unit != result.Plan.Unit)
        {
            return page.Paragraph("The pinned state has another unit of time, so it is not compared. Pin again.");
        }

        if (hasSameFiles && hasSameValues && pinned.Result.Strategy == result.Strategy)
        {
            return page.Paragraph("This is the pinned state. Change a value, the strategy or the file to compare.");
        }

        // A comparison does not turn to the rare engine by itself, and plain trials would never reach the precision.
        if (options.Precision is not null && (result.Engine == RareRun.Name || pinned.Result.Engine == RareRun.Name))
        {
            options = options with { Engine = RareRun.Name };
            given = given.With(CommonOptions.Engine, [RareRun.Name]);
        }

        try
        {
            // The plans hold their own values.
            RunOptions ofBoth = options with { Strategy = null, Set = new Dictionary<string, string>() };
            Comparison comparison = Compare.Run([("pinned", before), ("this", result.Plan)], ofBoth, cancellation);
            cancellation.ThrowIfCancellationRequested();
            page.FromPinned(comparison, pinned.Setting);
        }
        catch (MissionException refusal)
        {
            return page.Paragraph("The two cannot be compared.").List(refusal.Diagnostics.Select(each => each.Message));
        }

        // 'pms compare' gives both sides the same files and the same values.
        if (hasSameFiles && hasSameValues)
        {
            OptionValues both = given.With(CommonOptions.Strategy, [pinned.Result.Strategy, result.Strategy]);
            return page.Paragraph("To repeat this comparison:").Code((both with { Command = "compare" }).HowToRepeat());
        }

        OptionValues ofPinned = given
            .With(CommonOptions.Strategy, [pinned.Result.Strategy])
            .With(CommonOptions.Set, pinned.Given.All(CommonOptions.Set));
        return hasSameFiles
            ? page.Paragraph("To run the pinned state on its own:").Code(ofPinned.HowToRepeat())
            : page.Paragraph("The files have changed since this was pinned. The pinned state has them as they were.");
    }
}
