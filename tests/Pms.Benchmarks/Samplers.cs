using System.Diagnostics;
using Pms.Engines.Events;
using Pms.Engines.Sampling;
using Pms.Engines.Statistics;
using Pms.Model.Binding;
using Pms.Model.Plans;
using static System.FormattableString;

namespace Pms.Benchmarks;

/// <summary>Times the plain samplers on one thread, without start-up, on generated missions and on given files.</summary>
internal static class Samplers
{
    private static readonly TimeSpan Least = TimeSpan.FromSeconds(0.5);

    /// <summary>Both engines side by side, and which of them <c>auto</c> takes.</summary>
    public static void PrintChoices(IEnumerable<string> files)
    {
        IEnumerable<(string Name, Mission Mission)> missions =
            from size in new (int Groups, int Passes)[] { (2, 1), (4, 4), (20, 1), (20, 6), (8, 20) }
            from failures in new[] { 0.1, 1, 5 }
            from law in new[] { "exponential", "weibull" }
            select (
                Invariant($"{size.Groups} groups, {size.Passes} passes, {failures} failures, {law}"),
                MissionFile.Parse(Spares(size.Groups, size.Passes, failures, law)));
        foreach ((string name, Mission mission) in missions.Concat(files.Select(file => (file, MissionFile.Load(file)))))
        {
            Plan plan = Binder.Bind(mission);
            double events = Nanoseconds(plan, SamplingEngine.Events);
            double vector = Nanoseconds(plan, SamplingEngine.Vector);
            string chosen = SamplingEngine.For(plan, new()).Name;
            double loss = (chosen == "vector" ? vector : events) / Math.Min(events, vector);
            Console.WriteLine(Invariant($"| {name} | {events:F0} | {vector:F0} | {chosen} | {loss:F2} |"));
        }
    }

    /// <summary>The simulator's plain loop, beside the same with its shortcuts.</summary>
    public static void PrintShortcuts(IEnumerable<string> files)
    {
        var plainLoop = new SamplingEngine(
            "events", (wiring, layout, seed) => new Simulator(wiring, layout, seed, memoryBudget: 0));
        foreach (string file in files)
        {
            Plan plan = Binder.Bind(MissionFile.Load(file));
            double plain = Nanoseconds(plan, plainLoop);
            double quick = Nanoseconds(plan, SamplingEngine.Events);
            Console.WriteLine(Invariant($"| {file} | {plain:N0} | {quick:N0} | {plain / quick:F1} |"));
        }
    }

    /// <summary>The same failures in ever more passes: on the simulator, and in lockstep where that pays.</summary>
    public static void PrintPasses()
    {
        foreach (int days in new[] { 10, 100, 1000, 10_000 })
        {
            Plan plan = Binder.Bind(MissionFile.Parse($$"""
                component Pump[6] { life weibull(shape: 1.5, scale: 2000 h); repair lognormal(median: 5 h, sigma: 1) }
                phase Day   { duration 500 h / {{days}}; fails when at_least(3, Pump); stress Pump = 2 }
                phase Night { duration 500 h / {{days}}; fails when all(Pump) }
                mission Season = seq_or(repeat({{days}}, Day, Night))
                """));
            double simulator = Nanoseconds(plan, new("events", ScreenedSimulator.For));
            double events = Nanoseconds(plan, SamplingEngine.Events);
            Console.WriteLine(Invariant($"| {2 * days:N0} | {simulator:N0} | {events:N0} |"));
        }
    }

    // Groups of a unit with two warm spares, under two stresses in turn.
    private static string Spares(int groups, int passes, double failures, string law)
    {
        double hazard = failures / groups / 1.2;
        string life = law == "weibull"
            ? Invariant($"weibull(shape: 2, scale: {1.5 * passes / Math.Sqrt(hazard)})")
            : Invariant($"exponential(mean: {1.5 * passes / hazard})");
        IEnumerable<string> names = Enumerable.Range(1, groups).Select(group => Invariant($"Unit{group}"));
        return $$"""
            {{string.Join('\n', names.Select(name => $"component {name}[3] {{ life {life}; dormancy 0.1 }}"))}}
            gate Lost = {{string.Join(" or ", names.Select(name => $"spare({name})"))}}
            phase Rough { duration 1; fails when Lost; stress Lost = 2 }
            phase Calm { duration 1; fails when Lost }
            mission M = seq_or({{string.Join(", ", Enumerable.Range(0, passes).Select(p => p % 2 == 0 ? "Rough" : "Calm"))}})
            """;
    }

    private static double Nanoseconds(Plan plan, SamplingEngine engine)
    {
        var experiment = new Experiment(plan, engine, new());
        IBlockRunner runner = experiment.NewRunner();
        int size = experiment.Layout.BlockSize;
        long trials = 0;
        double Round()
        {
            long first = trials;
            var watch = Stopwatch.StartNew();
            for (; watch.Elapsed < Least; trials += size)
            {
                runner.Run(trials, size, CancellationToken.None);
                runner.Tally.Add(runner.Outcomes);
            }

            return watch.Elapsed.TotalNanoseconds / (trials - first);
        }

        return Math.Min(Round(), Round());
    }
}
