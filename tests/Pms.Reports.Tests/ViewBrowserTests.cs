using System.CommandLine.Parsing;
using PuppeteerSharp;

namespace Pms.Reports.Tests;

/// <summary>The page of <c>pms view</c>, as a user works it.</summary>
[Explicit, Category(Categories.CI)]
public sealed class ViewBrowserTests
{
    // Under Type I its reliability is exp(-trip / mean life).
    private const string Simple = """
        param trip = 2 days
        component Valve { life exponential(mean: 100 h); repair 1 h }
        phase Go { duration trip; fails when Valve }
        mission Trip = seq_or(Go)
        strategy nonstop { policy type_i }
        strategy patient { policy type_ii; deadline 1000 days }
        """;

    // A fails at 1 h and is mended at 3 h. B fails at 2 h, which brings the system down.
    private const string Timed = """
        component A { life 1 h; repair 2 h }
        component B { life 2 h }
        component C { life 50 h }
        phase First { duration 10 h; fails when (A and B) or C }
        phase Second { duration 1 h; fails when C }
        mission Timed = seq_or(First, Second)
        """;

    private IBrowser? browser;
    private Scratch scratch = null!;
    private ViewWindow? window;

    private ViewWindow Window => window!;

    private IPage Page => Window.Page;

    [OneTimeSetUp]
    public async Task Launch() => browser = await Chromium.Launch();

    [OneTimeTearDown]
    public void Close() => browser?.Dispose();

    [SetUp]
    public void Begin() => scratch = new();

    [TearDown]
    public async Task End()
    {
        string[] faults = [.. window?.Faults ?? []];
        if (window is not null)
        {
            await window.DisposeAsync();
        }

        window = null;
        scratch.Dispose();
        Assert.That(faults, Is.Empty, "Nothing is logged, and nothing is asked of the network.");
    }

    [Test]
    public async Task ItShowsAndSavesTheReportThatItsCommandWrites()
    {
        string file = scratch.Write("lander.pms", File.ReadAllText(Repository.Example("lander")));
        DateTime written = File.GetLastWriteTimeUtc(file);
        await Open(file, "--trials", "3000");
        await Window.Type("engines", "4");
        await Window.Settled("engines=4");

        using var elsewhere = new Scratch();
        string[] command = [.. CommandLineParser.SplitCommandLine(await Window.Text("#command")).Skip(1)];
        string expected = File.ReadAllText(Pages.Write(elsewhere, command));
        await Page.Client.SendAsync(
            "Page.setDownloadBehavior", new { behavior = "allow", downloadPath = elsewhere.Folder });
        await Page.ClickAsync("#save");
        Assert.That(() => File.Exists(elsewhere["lander-report.html"]), Is.True.After(60_000, 50));
        Assert.That(File.ReadAllText(elsewhere["lander-report.html"]), Is.EqualTo(expected));

        const string Parts = "page => [...page.querySelectorAll('h2, p, td, svg text')].map(each => each.textContent)";
        Assert.That(
            await Window.Evaluate<string[]>($"({Parts})(document.querySelector('#report'))"),
            Is.EqualTo(await Page.EvaluateFunctionAsync<string[]>(
                $"html => ({Parts})(new DOMParser().parseFromString("
                + "html.replace(/<style>.*?<.style>/s, ''), 'text/html'))",
                expected))
                .And.Contain("The mission's fault tree").And.Contain("What loses missions").And.Contain("Outcomes"));
        Assert.That(Directory.GetFileSystemEntries(scratch.Folder), Is.EqualTo(new[] { file }));
        Assert.That(File.GetLastWriteTimeUtc(file), Is.EqualTo(written));
    }

    [Test]
    public async Task ItFollowsTheFileAnIncludeAndATable()
    {
        const string Main = "include \"phases.pms\"\ncomponents from \"parts.csv\"\nmission M = seq_or(Go)\n";
        const string Phases = "phase Go { duration 10 h; fails when Valve }\n";
        scratch.Write("phases.pms", Phases);
        scratch.Write("parts.csv", "name,life\nValve,exponential(mean: 100 h)\n");
        await Open(scratch.Write("main.pms", Main), "--engine", "exact");
        await Window.UntilText("#headline", "0.9048");

        scratch.Write("parts.csv", "name,life\nValve,exponential(mean: 50 h)\n");
        await Window.UntilText("#headline", "0.8187");
        File.Move(scratch.Write("new", Phases.Replace("10 h", "50 h")), scratch["phases.pms"], overwrite: true);
        await Window.UntilText("#headline", "0.3678");

        scratch.Write("phases.pms", "\n" + Phases.Replace("Valve", "Valv"));
        await Window.UntilText("#status", "Out of date: this is the last good result.");
        await Window.UntilText("#errors", "phases.pms:2:");
        Assert.That(await Window.Text("#errors"), Does.Contain("fails when Valv }").And.Match("hint: .*Valve"));
        Assert.That(await Window.Text("#report .answer"), Does.Contain("0.3678"));
        Assert.That(await Top("#errors"), Is.LessThan(await Top("#report")));

        // A file that is missing is watched for too.
        scratch.Write("main.pms", Main.Replace("phases.pms", "later.pms"));
        await Window.UntilText("#errors", "later.pms");
        scratch.Write("later.pms", Phases);
        await Window.UntilText("#headline", "0.8187");
        await Window.Settled();
        Assert.That(await Window.Text("#errors"), Is.Empty);
    }

    [Test]
    public async Task TheStrategyAndTheParametersAreChosenByKeyboard()
    {
        await Open(scratch.Write("m.pms", Simple), "--trials", "20000");
        Assert.That(await Window.Text("[data-name=trip] .unit"), Is.EqualTo("day"));
        Assert.That(await Window.EstimateIn("#headline"), Agrees.With(Math.Exp(-0.48)));

        await Press("Tab", "Tab", "End");
        await Window.Settled("trip=6 day");
        Assert.That(await Window.EstimateIn("#headline"), Agrees.With(Math.Exp(-1.44)));

        await Window.Type("trip", "12 h");
        await Window.Settled("trip=12 h");
        Assert.That(await Window.EstimateIn("#headline"), Agrees.With(Math.Exp(-0.12)));
        Assert.That(
            await Window.Evaluate<string[]>("[...document.querySelectorAll('.slider input')].map(each => each.value)"),
            Is.All.EqualTo("0.5"));

        await Window.Type("trip", "-1");
        await Window.UntilText("#status", "last good result");
        await Press("Tab", "Enter");
        await Window.Settled();
        Assert.That(await Window.EstimateIn("#headline"), Agrees.With(Math.Exp(-0.48)));

        await Page.FocusAsync("#strategy");
        await Press("ArrowDown");
        await Window.Settled("--strategy patient");
        Assert.That(await Window.Text("#title"), Does.Contain("Type II"));
    }

    [Test]
    public async Task ANumberKeepsTheUnitBesideItsField()
    {
        const string Mission = """
            param hazard = 2000 fpmh
            param more = 0.001 / h
            param dead = 10%
            component V { life exponential(rate: hazard + more); initial_failure dead }
            phase Go { duration 100 h; fails when V }
            mission M = seq_or(Go)
            """;
        await Open(scratch.Write("m.pms", Mission), "--engine", "exact");
        Assert.That(
            await Window.Evaluate<string[]>(
                "[...document.querySelectorAll('.slider [type=text]')].map(f => f.value + f.nextSibling.textContent)"),
            Is.EqualTo(new[] { "2000fpmh", "0.001/ h", "10%" }));
        await Window.Type("hazard", "7000");
        await Window.Type("more", "0.003");
        await Window.Type("dead", "50");
        await Window.Settled("dead=50%");
        Assert.That(await Window.Text("#headline"), Does.Contain("0.1839"), "Half of exp(-1).");
    }

    // The last run would take hours, so an answer to a later question shows that it was cancelled.
    [Test]
    public async Task AnEstimateTightensAndIsNeverCurrentAfterAChange()
    {
        window = await ViewWindow.Open(browser!, scratch.Write("m.pms", Simple), "--trials", "1e12", "--threads", "1");
        await Window.UntilText("#status", "Tightening");
        Estimate rough = await Window.EstimateIn("#headline");
        string headline = await Window.Text("#headline");
        await Window.Until($"document.querySelector('#headline').textContent != `{headline}`");
        Assert.That((await Window.EstimateIn("#headline")).StandardError, Is.LessThan(rough.StandardError));

        // Whenever the page calls its answer current, that must be for the value in the field.
        string[] lies = await Page.EvaluateFunctionAsync<string[]>("""
            async () => {
              const [slider, field] = document.querySelectorAll(".slider input");
              const lies = [];
              const look = () => {
                const command = document.querySelector("#command").textContent;
                if (document.body.dataset.answer != "stale" && !command.includes(`trip=${slider.value} day`)) {
                  lies.push(command);
                }
              };
              new MutationObserver(look).observe(document.body, { attributes: true, childList: true, subtree: true });
              for (let i = 1; i <= 30; i++) {
                slider.value = i / 10;
                slider.dispatchEvent(new Event("input"));
                look();
                await new Promise(wake => setTimeout(wake, i % 5 * 25));
              }
              while (document.body.dataset.answer == "stale") await new Promise(wake => setTimeout(wake, 20));
              return field.value == "3" ? lies : ["The field has " + field.value];
            }
            """);
        Assert.That(lies, Is.Empty);
        await Window.Until("/[\\d,]{6,} trials/.test(document.querySelector('#status').textContent)");
        Assert.That(await Window.EstimateIn("#headline"), Agrees.With(Math.Exp(-0.72)));
    }

    [Test]
    public async Task ThePinnedDifferenceIsPaired()
    {
        const int Trials = 200_000;
        await Open(scratch.Write("m.pms", Simple), "--trials", $"{Trials}");
        await Page.ClickAsync("#pin");
        await Window.UntilText("#difference", "This is the pinned state.");
        await Window.Type("trip", "2.1");
        await Window.Settled("trip=2.1");

        // On the same histories, only a failure in the added time makes a difference.
        double lost = Math.Exp(-0.48) - Math.Exp(-0.504);
        Estimate difference = await Window.EstimateIn("#difference .answer");
        Assert.That(difference, Agrees.With(-lost));
        Assert.That(difference.StandardError, Is.EqualTo(Math.Sqrt(lost * (1 - lost) / Trials)).Within(15).Percent);

        scratch.Write("m.pms", Simple.Replace("100 h", "200 h"));
        await Window.UntilText("#difference", "The files have changed");
        await Window.Settled();
        Assert.That(await Window.EstimateIn("#difference .answer"), Agrees.With(Math.Exp(-0.252) - Math.Exp(-0.48)));

        await Page.ClickAsync("#unpin");
        await Window.Settled();
        Assert.That(await Window.Text("#difference"), Is.Empty);
    }

    [Test]
    public async Task ARareFailureIsComparedByTheRareEngine()
    {
        const string Mission = """
            param span = 1e5 h
            component P[3] { life exponential(mean: span); repair 10 h }
            phase Go { duration 1000 h; fails when all(P) }
            mission M = seq_or(Go)
            """;
        await Open(scratch.Write("m.pms", Mission), "--precision", "5%");
        await Page.ClickAsync("#pin");
        await Window.Type("span", "2e5");
        await Window.Settled("span=2e5");

        // One fails while two are in repair: 3 * 10^2 * 1000 / span^3, which falls from 3e-10 to an eighth of that.
        Assert.That(await Window.Text("#difference .answer"), Does.Match(@"Unreliability changes by -2\.[4-8]\d*e-10"));
        Assert.That(await Window.Text("#difference pre"), Does.Contain("--engine rare"));
    }

    [Test]
    public async Task BoundsAreNotCalledExact()
    {
        var random = new Random(1);
        string Cut() => string.Join(" and ", Enumerable.Range(0, 3).Select(i => $"C[{10 * i + random.Next(1, 11)}]"));
        string logic = string.Join(" or ", Enumerable.Range(0, 80).Select(_ => $"({Cut()})"));
        string mission = $$"""
            component C[30] { initial_failure 0.05 }
            phase Go { duration 1; fails when {{logic}} }
            mission M = seq_or(Go)
            """;
        await Open(scratch.Write("m.pms", mission), "--engine", "exact", "--memory", "150KB");
        Assert.That(await Window.Text("#status"), Is.EqualTo("Up to date: bounds only."));
    }

    [Test]
    public async Task AnAnswerIsOutOfDateWhileAValueIsBeingTyped()
    {
        await Open(scratch.Write("m.pms", Simple), "--trials", "100");
        await Page.FocusAsync(".slider [type=text]");
        await Press("End", "5");
        Assert.That(await Window.Text("#status"), Does.StartWith("Out of date: press Enter"));

        await Press("Backspace");
        Assert.That(await Window.Text("#status"), Does.StartWith("Up to date"));

        await Press("5", "Tab");
        await Window.Settled("trip=25 day");
    }

    [Test]
    public async Task AFieldShowsTheWholeOfItsNumber()
    {
        await Open(scratch.Write("m.pms", Simple), "--trials", "100");
        await Window.Type("trip", "100 min");
        await Window.Settled("100 min");

        const string Field = "document.querySelector('.slider [type=text]')";
        Assert.That(await Window.Evaluate<string>($"{Field}.value"), Does.StartWith("0.069444444"));
        Assert.That(await Window.Evaluate<int>($"{Field}.scrollWidth - {Field}.clientWidth"), Is.LessThanOrEqualTo(1));
    }

    [Test]
    public async Task AComponentShowsItsDataItsBlameAndItsPlaces()
    {
        await Open(scratch.Write("m.pms", Timed), "--trials", "100");
        await Page.ClickAsync(".tree [data-component=A] rect");
        await Window.UntilText("#card-body", "Sheet 1: Timed › First › AND › A");
        Assert.That(
            await Window.Text("#card-body"),
            Does.Contain("Life1 h").And.Contain("Repair2 h")
                .And.Match(@"lost missions0\.50*\b").And.Contain("logic of First."));
        Assert.That(await Window.Evaluate<int>("document.querySelectorAll('.chosen').length"), Is.EqualTo(1));

        await Press("Escape", "Tab", "Enter");
        await Window.UntilText("#card-body", "AND › B");
        Assert.That(await Window.Text("#card-name"), Is.EqualTo("B"));
    }

    [Test]
    public async Task AFailedTrialColoursTheTrees()
    {
        Task<string> States() => Window.Evaluate<string>(
            "[...document.querySelectorAll('.tree g[data-state]')]"
            + ".map(g => g.firstChild.textContent + ' ' + g.dataset.state).sort().join()");
        Task<string> Fill() =>
            Window.Evaluate<string>("getComputedStyle(document.querySelector('.tree [data-component=B] rect')).fill");

        await Open(scratch.Write("m.pms", Timed + "\nstrategy on { policy continuous }"), "--trials", "100");
        await Page.FocusAsync("#replay");
        await Press("Enter");
        const string AtFirst = "A up,AND up,B up,C up,C up,First up,Second inactive,Timed up";
        Assert.That(await States(), Is.EqualTo(AtFirst));
        string sound = await Fill();

        await Press("ArrowRight");
        Assert.That(await Window.Text("#step-place"), Does.Contain("at 1 h in First"));
        Assert.That(await States(), Is.EqualTo(AtFirst.Replace("A up", "A repair")));

        await Page.ClickAsync("#next");
        Assert.That(
            await States(),
            Is.EqualTo("A repair,AND down,B down,C up,C up,First down,Second inactive,Timed down"));
        Assert.That(await Fill(), Is.Not.EqualTo(sound));

        await Page.ClickAsync("#back");
        await Page.ClickAsync("#back");
        Assert.That(await States(), Is.EqualTo(AtFirst));
        await Press("Escape");
        Assert.That(await States(), Is.Empty);
    }

    [Test]
    public async Task ItFitsAPhoneAndHasADarkMode()
    {
        const string Paper = "getComputedStyle(document.body).backgroundColor";
        await Open(Repository.Example("tractor"), "--trials", "2000");
        Assert.That(await Window.Evaluate<string>(Paper), Is.EqualTo("rgb(255, 255, 255)"));
        await Page.EmulateMediaFeaturesAsync(
            [new() { MediaFeature = MediaFeature.PrefersColorScheme, Value = "dark" }]);
        Assert.That(await Window.Evaluate<string>(Paper), Is.EqualTo("rgb(26, 26, 26)"));

        await Page.SetViewportAsync(new() { Width = 360, Height = 700 });
        await Page.SelectAsync("#components", "Mower");
        await Page.EvaluateExpressionAsync("document.querySelector('#replay').click()");
        await Window.UntilText("#card-body", "weibull");
        Assert.That(await Window.Evaluate<int>("document.documentElement.scrollWidth"), Is.LessThanOrEqualTo(360));
        Assert.That(await Top("#status"), Is.InRange(0, 50));
        Assert.That(await Top("#next"), Is.InRange(350, 680));
    }

    [Test]
    public async Task UsersTextStaysText()
    {
        const string Foreign = "document.querySelectorAll('body :is(script, img, b, i, u, s)').length";
        string mission = "param \"<b>p</b>\" = 1\n" + Pages.Odd;
        await Open(scratch.Write("odd.pms", mission), "--trials", "500");
        await Page.ClickAsync("#pin");
        await Page.SelectAsync("#strategy", "two_{2}");
        await Window.Settled("two_");
        await Page.ClickAsync("#replay");
        await Page.SelectAsync("#components", Pages.OddNames[3]);
        await Window.UntilText("#card-body", Pages.OddNames[3]);
        scratch.Write("odd.pms", mission + "\n<img src=x>");
        await Window.UntilText("#errors", "<img src=x>");

        Assert.That(await Window.Evaluate<int>(Foreign), Is.Zero);
        Assert.That(await Window.Text(".slider .label"), Is.EqualTo("<b>p</b>"));
        Assert.That(await Window.Text("#difference"), Does.Contain("Pinned: <s>one</s>").And.Contain("pms compare"));
    }

    [Test]
    public async Task AnAnswerIsOutOfDateOnceTheViewHasEnded()
    {
        await using ViewWindow ended =
            await ViewWindow.Open(browser!, scratch.Write("m.pms", Simple), "--trials", "100");
        await ended.Settled();
        ended.View.Process.Kill();
        await ended.UntilText("#status", "pms view has ended");
        Assert.That(await ended.Evaluate<string>("document.body.dataset.answer"), Is.EqualTo("stale"));
    }

    private async Task Open(params string[] arguments)
    {
        window = await ViewWindow.Open(browser!, arguments);
        await window.Settled();
    }

    private async Task Press(params string[] keys)
    {
        foreach (string key in keys)
        {
            await Page.Keyboard.PressAsync(key);
        }
    }

    private Task<double> Top(string selector) =>
        Window.Evaluate<double>($"document.querySelector('{selector}').getBoundingClientRect().top");
}
