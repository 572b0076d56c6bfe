using System.Text.Json;
using Pms.Api.OptionReading;
using Pms.Formats.Results;
using Pms.Model.Diagnostics;
using Pms.Model.Plans;
using Pms.Model.Results;
using Pms.Reports;

namespace Pms.Api.Viewing;

/// <summary>What the server and the page tell each other. <c>Page/view.ts</c> has the same shapes.</summary>
internal static class ViewJson
{
    /// <summary>The answer is long, and is left out if the page has it already.</summary>
    public static string Of(ViewState state, long versionOfAnswerHeld) => Json.Document(json =>
    {
        json.WriteNumber("version", state.Version);
        json.WriteNumber("revision", state.Revision);
        json.WriteBoolean("isWorking", state.IsWorking);
        json.WriteString("file", string.Join(", ", state.Given.Paths.Select(Path.GetFileName)));
        json.WriteString("strategy", state.Given.Text(CommonOptions.Strategy));
        json.Write("strategies", state.Strategies);
        json.Write("set", state.Given.All(CommonOptions.Set));
        json.WriteString("pinned", state.Pinned?.Setting);
        json.Write("diagnostics", state.Diagnostics, diagnostic =>
        {
            json.WriteBoolean("isError", diagnostic.Severity == Severity.Error);
            json.WriteString("text", diagnostic.ToString());
        });
        json.Write("sliders", state.Sliders, slider => Write(json, slider));
        if (state.Shown is { } shown && shown.Version != versionOfAnswerHeld)
        {
            json.WriteStartObject("answer");
            Write(json, shown);
            json.WriteEndObject();
        }
    });

    public static string OfRevision(long revision) => Json.Document(json => json.WriteNumber("revision", revision));

    /// <summary>Markup that belongs to one answer.</summary>
    public static string OfPart(ShownAnswer shown, string html) => Json.Document(json =>
    {
        json.WriteNumber("version", shown.Version);
        json.WriteString("html", html);
    });

    /// <summary>The strategy, and each value as <c>--set</c> takes it.</summary>
    public static (string? Strategy, string[] Assignments) ReadChoices(byte[] body)
    {
        try
        {
            using var document = JsonDocument.Parse(body);
            JsonElement root = document.RootElement;
            IEnumerable<string> set = root.GetProperty("set").EnumerateArray()
                .Select(each => each.GetString() ?? throw HttpRequest.Malformed());
            return (root.GetProperty("strategy").GetString(), [.. set]);
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException or KeyNotFoundException)
        {
            throw HttpRequest.Malformed();
        }
    }

    private static void Write(Utf8JsonWriter json, Slider slider)
    {
        json.WriteString("name", slider.Name);
        json.WriteString("value", Printable.Number(slider.Value));
        json.WriteString("least", Printable.Number(slider.Least));
        json.WriteString("most", Printable.Number(slider.Most));
        json.WriteString("step", Printable.Number(slider.Step));
        json.WriteString("suffix", slider.Suffix);
        json.WriteString("remark", slider.Remark);
    }

    private static void Write(Utf8JsonWriter json, ShownAnswer shown)
    {
        Plan plan = shown.Result.Plan;
        json.WriteNumber("version", shown.Version);
        json.WriteNumber("revision", shown.Revision);
        json.WriteBoolean("isWhole", shown.IsWhole);
        json.WriteBoolean("isBoundsOnly", shown.Result.IsBoundsOnly);
        json.WriteNumber("trials", shown.Result.Trials);
        json.WriteString("title", shown.Page.Title);
        json.WriteString("headline", shown.Page.Answer);
        json.WriteString("command", shown.Given.HowToRepeat());
        json.WriteString("report", shown.Page.Body);
        json.WriteString("difference", shown.Difference?.Body ?? "");
        json.Write("components", plan.Components.Index().Where(each => !each.Item.IsCommonCause), component =>
        {
            json.WriteNumber("event", component.Index);
            json.WriteString("name", Printable.Line(component.Item.Name));
        });
        json.WriteString("trial", shown.Failure?.Summary ?? "");
        json.Write("steps", shown.Failure?.Steps ?? [], step => Write(json, step, plan));
    }

    private static void Write(Utf8JsonWriter json, TraceStep step, Plan plan)
    {
        json.WriteString("time", Wording.Time(step.Time, plan));
        json.WriteString("phase", Printable.Line(step.Phase));
        json.WriteString("course", Printable.Line((step.Path ?? plan.Mission).Name));
        json.WriteString("text", Printable.Line(string.Join(' ', step.Happenings)));
        json.WriteBoolean("isDown", step.IsDown);
        json.Write("changes", step.Changes.Concat(step.UnnamedChanges), change =>
        {
            json.WriteNumber("event", change.Event);
            json.WriteString("state", StateOf(change, plan));
        });
    }

    // An inactive gate is not kept up to date, but an inactive component may still be failed.
    private static string StateOf(EventVector vector, Plan plan) => vector switch
    {
        _ when !plan.Events.IsComponent(vector.Event) => !vector.IsActive ? "inactive" : vector.IsDown ? "down" : "up",
        { Condition: Condition.Inactive } => "inactive",
        { Condition: Condition.Active } => "up",
        { Condition: Condition.Standby } => "standby",
        { Condition: Condition.Stopped } => "stopped",
        { Condition: Condition.InRepair } => "repair",
        _ => "down",
    };
}
