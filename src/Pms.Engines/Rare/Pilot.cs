using Pms.Engines.Statistics;
using Pms.Model.Distributions;

namespace Pms.Engines.Rare;

/// <summary>What the pilot learnt.</summary>
/// <param name="Mixture">What the run draws from.</param>
/// <param name="Searches">By aim, what the search for its routes came to.</param>
internal sealed record Tuning(Mixture Mixture, IReadOnlyDictionary<Column, SearchResult> Searches)
{
    /// <summary>
    /// The run may abandon a trial that its bias has made so much likelier, as a logarithm. Under the mission's own
    /// draws a trial gets there with a chance of at most the inverse, which is a billionth of what is being estimated.
    /// </summary>
    public double MostLogRatio { get; } = Math.Min(
        PilotTrials.MostLogRatio,
        21 - PortableMath.Log(Math.Min(1e-6, Searches.Values.Min(search => search.Total))));
}

/// <param name="Total">The aim, as far as the routes found give it.</param>
/// <param name="Least">A value that one route's own trials have shown it to reach.</param>
/// <param name="Gap">Where it could not look, and what to do about that; or null.</param>
internal sealed record SearchResult(double Total, double Least, string? Gap);

/// <summary>Finds the routes and their shares, in trials that no estimate counts.</summary>
internal sealed class Pilot
{
    /// <summary>Trials with the mission's own draws keep every weight at or below the inverse of their share.</summary>
    public const double UnbiasedShare = 0.1;

    private const double ExploringShare = 0.1;

    // Of the routes' shares, this part is spread evenly, so that none dies out.
    private const double EvenShare = 0.25;

    private const int PlainTrials = 64;
    private const int TrialsForShares = 1024;
    private const int MostRoutes = 48;

    // In the units of History.Size: when the search gives up, and when it sends no more scouts than are needed.
    private const long MostWork = 400_000_000;
    private const long SpareWork = 15_000_000;

    private const string Unfinished =
        "The mission has more ways to fail than the pilot could search, so the estimate may be far too low. "
        + "Use --engine exact, or split the mission into parts.";

    private readonly Guide guide;
    private readonly PilotTrials trials;
    private readonly Scouts scouts;
    private readonly Bias[] explorers;
    private readonly List<Bias> routes;

    public Pilot(Guide guide, RunOptions options, CancellationToken cancellation)
    {
        this.guide = guide;
        trials = new(guide, options, cancellation);
        scouts = new(guide);
        explorers = scouts.Explorers();
        routes = [Bias.None(guide.Inputs)];
    }

    /// <summary>
    /// A trial that fails, one that is long down and one with a brief outage may look quite different. The aim that a
    /// precision is for comes first.
    /// </summary>
    private Column[] Aims => guide.RiskColumn is { } risk ? [risk, .. AimsOfPolicy] : AimsOfPolicy;

    private Column[] AimsOfPolicy => guide.Plan.Strategy.Outage switch
    {
        { StopsMission: true } => [Column.Failed],
        { PausesWork: true } => [Column.Failed, Column.Down, Column.Outages],
        _ => [Column.Down, Column.Failed, Column.Outages],
    };

    /// <summary>Throws if it is cancelled.</summary>
    public Tuning Tune()
    {
        (int steps, Column[] common) = RunPlainTrials();
        trials.MostSteps = 8 * steps + 1000;

        // The more draws a route has, the less each of them moves.
        double weakest = Math.Min(0.4, 3 / Math.Sqrt(steps));
        Dictionary<Column, SearchResult> results = [];
        foreach (Column aim in Aims)
        {
            var search = new RouteSearch(guide.Inputs, trials, aim, routes);
            routes.ForEach(search.Credit);

            // Forcing ordinary failures leads to their routes too, but the scouts get there sooner.
            Array.ForEach(scouts.ExplorersOfTheUnusual(), search.Explore);
            bool needsScouts = aim == Aims[0] || !common.Contains(aim);
            bool isFinished = !needsScouts || SendScouts(search, weakest);
            Array.ForEach(explorers, search.Explore);
            if (needsScouts && !guide.Plan.Strategy.Outage.StopsMission)
            {
                search.TryLongerWaits();
            }

            search.TryLater();
            results[aim] = new(search.Total, search.Least, isFinished ? guide.Calls.HiddenCoincidence() : Unfinished);
        }

        return new(Mix(), results);
    }

    /// <summary>The most steps that a trial had, and the aims that one trial in ten yielded.</summary>
    private (int Steps, Column[] Common) RunPlainTrials()
    {
        Column[] aims = Aims;
        (int Steps, Column[] Yielded)[] plain = trials.Run(
            PlainTrials,
            _ => routes[0],
            trial => (trial.History.Steps, Array.FindAll(aims, aim => trial.Yield(aim) > 0)));
        bool IsCommon(Column aim) => plain.Count(trial => trial.Yielded.Contains(aim)) > PlainTrials / 10;
        return (Math.Max(1, plain.Max(trial => trial.Steps)), Array.FindAll(aims, IsCommon));
    }

    /// <summary>Returns whether all that are needed were sent.</summary>
    private bool SendScouts(RouteSearch search, double weakest)
    {
        foreach (Scout scout in scouts.All())
        {
            if (routes.Count >= MostRoutes || trials.Work > (scout.IsNeeded ? MostWork : SpareWork))
            {
                return !scout.IsNeeded && routes.Count < MostRoutes;
            }

            search.Send(scout, weakest);
        }

        return true;
    }

    /// <summary>
    /// Gives the routes the shares that make the variance least, as far as one round with even shares tells.
    /// </summary>
    private Mixture Mix()
    {
        int found = routes.Count - 1;
        double free = 1 - UnbiasedShare - ExploringShare;
        Mixture With(double[] parts) => new(
            [.. routes, .. explorers],
            [
                UnbiasedShare + free * (1 - EvenShare) * parts[0] + (found == 0 ? free * EvenShare : 0),
                .. parts.Skip(1).Select(part => free * ((1 - EvenShare) * part + EvenShare / found)),
                .. explorers.Select(_ => ExploringShare / explorers.Length),
            ]);

        double[] parts = [.. routes.Select(_ => 1.0 / routes.Count)];
        Mixture even = With(parts);
        if (found == 0)
        {
            return even with { Shares = [0.5, .. explorers.Select(_ => 0.5 / explorers.Length)] };
        }

        List<(double[] Ratios, double Square)> seen = SampleSquares(even);
        for (int round = 0; round < 20 && seen.Count > 0; round++)
        {
            // How much the second moment would fall with more of each route.
            Mixture mixture = With(parts);
            double[] gains = new double[parts.Length];
            foreach ((double[] ratios, double square) in seen)
            {
                double weight = mixture.WeightOf(ratios);
                double moment = square * (weight / even.WeightOf(ratios));
                for (int route = 0; route < gains.Length; route++)
                {
                    gains[route] += moment * (weight * ratios[route]);
                }
            }

            double[] grown = [.. parts.Zip(gains, (part, gain) => part * Math.Sqrt(gain))];
            double sum = grown.Sum();
            parts = sum is > 0 and < double.PositiveInfinity ? Array.ConvertAll(grown, part => part / sum) : parts;
        }

        return With(parts);
    }

    /// <summary>
    /// For each trial that yields anything, its ratios, and the square of its share of the aims. The first aim counts
    /// most.
    /// </summary>
    private List<(double[] Ratios, double Square)> SampleSquares(Mixture mixture)
    {
        Column[] aims = Aims;
        (double[] Ratios, double[] Values) Read(PilotTrial trial)
        {
            double[] ratios = Array.Exists(aims, aim => trial.Yield(aim) > 0) ? mixture.RatiosOf(trial.History) : [];
            double Weighted(Column aim) => trial.Yield(aim) * mixture.WeightOf(ratios);
            return (ratios, ratios.Length == 0 ? [] : Array.ConvertAll(aims, Weighted));
        }

        (double[] Ratios, double[] Values)[] seen = Array.FindAll(
            trials.Run(TrialsForShares, place => mixture.Pick((place + 0.5) / TrialsForShares), Read),
            each => each.Ratios.Length > 0);
        double[] sums = [.. aims.Select((_, place) => seen.Sum(each => each.Values[place]))];
        double Square(double value, int place) =>
            value > 0 ? (place == 0 ? 1 : 0.1) * (value / sums[place]) * (value / sums[place]) : 0;
        return [.. seen.Select(each => (each.Ratios, each.Values.Select(Square).Sum()))];
    }
}
