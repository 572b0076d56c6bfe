using System.Collections.Concurrent;
using System.Globalization;
using System.Text.RegularExpressions;
using PuppeteerSharp;

namespace Pms.Reports.Tests;

/// <summary>A view, and a browser's window on it.</summary>
internal sealed partial class ViewWindow(RunningView view, IPage page) : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> faults = [];

    public RunningView View => view;

    public IPage Page => page;

    /// <summary>Errors of the page's script, and requests for anything but the view's own.</summary>
    public IEnumerable<string> Faults => faults;

    public static async Task<ViewWindow> Open(IBrowser browser, params string[] arguments)
    {
        IPage page = await browser.NewPageAsync();
        var window = new ViewWindow(new(arguments), page);
        string address = window.View.Address.AbsoluteUri;
        page.DefaultTimeout = 120_000;
        page.Console += (_, said) => window.faults.Enqueue(said.Message.Text);
        page.PageError += (_, error) => window.faults.Enqueue(error.Message);
        page.Request += (_, asked) =>
        {
            if (!asked.Request.Url.StartsWith(address, StringComparison.Ordinal))
            {
                window.faults.Enqueue(asked.Request.Url);
            }
        };
        await page.SetViewportAsync(new() { Width = 1280, Height = 800 });
        await page.GoToAsync(address);
        return window;
    }

    public Task Until(string condition) => page.WaitForExpressionAsync(condition, new() { PollingInterval = 50 });

    public Task UntilText(string selector, string part) =>
        Until($"document.querySelector(`{selector}`)?.textContent.includes(`{part}`)");

    /// <summary>Waits for the last answer to the newest question, whose command has this in it.</summary>
    public Task Settled(string command = "") => Until(
        "document.body.dataset.answer == 'final' "
        + $"&& document.querySelector('#command').textContent.includes(`{command}`)");

    public Task<string> Text(string selector) =>
        page.EvaluateExpressionAsync<string>($"document.querySelector(`{selector}`).textContent");

    public Task<T> Evaluate<T>(string expression) => page.EvaluateExpressionAsync<T>(expression);

    public async Task Type(string parameter, string value)
    {
        await page.EvaluateExpressionAsync(
            $"{{ const field = document.querySelector('[data-name={parameter}] [type=text]'); "
            + "field.focus(); field.select(); }");
        await page.Keyboard.TypeAsync(value);
        await page.Keyboard.PressAsync("Enter");
    }

    /// <summary>The first value with a 95% interval in an element's text.</summary>
    public async Task<Estimate> EstimateIn(string selector)
    {
        string text = await Text(selector);
        Match found = WithInterval().Match(text);
        Assert.That(found.Success, text);
        double Part(int i) => double.Parse(found.Groups[i].Value, CultureInfo.InvariantCulture);
        return new(Part(1), (Part(3) - Part(2)) / 2 / 1.96, Part(2), Part(3));
    }

    public async ValueTask DisposeAsync()
    {
        await page.CloseAsync();
        view.Dispose();
    }

    [GeneratedRegex(@"([-+]?[\d.]+) \(95% interval (-?[\d.]+) to (-?[\d.]+)\)")]
    private static partial Regex WithInterval();
}
