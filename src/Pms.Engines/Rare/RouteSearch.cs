using Pms.Engines.Statistics;
using static Pms.Model.Distributions.PortableMath;

namespace Pms.Engines.Rare;

/// <summary>
/// Looks for every route to an aim, such as the mission's failure, and learns a bias for each. It learns only from
/// trials that the routes found so far would weigh heavily, so a known route can neither hide another nor draw its
/// scout away.
/// </summary>
/// <param name="inputs">The plan's.</param>
/// <param name="trials">Runs them.</param>
/// <param name="aim">What a trial must yield.</param>
/// <param name="routes">Those known already, with the mission's own draws first. The search adds to them.</param>
internal sealed class RouteSearch(RandomInputs inputs, PilotTrials trials, Column aim, List<Bias> routes)
{
    /// <summary>A route is left out if it gives less than this share of the aim.</summary>
    public const double Negligible = 1e-4;

    // A route covers a trial to which it gives at most this weight, as a multiple of the aim.
    private const double CoveredWeight = 30;

    // Where a route is tried again with one kind of wait longer, the factor on that hazard.
    private const double LongerWait = 0.1;

    // A route with less than this share gets less care.
    private const double MinorShare = 0.02;

    // A scout whose typical weight is lower than the aim by this logarithm has mostly moved draws that do not matter.
    private const double TooFar = 120;

    private const int LeastToLearn = 8;
    private const int ProbeTrials = 24;
    private const int FirstTrials = 192;
    private const int MostTrials = 3072;
    private const int TrialsOfVariant = 384;
    private const int MostRounds = 30;
    private const int MostTries = 4;
    private const double MostStrength = 7;

    // In effective trials: the least that a bias is learnt from at full weight, and what one for a main route should
    // be.
    private const int EnoughToLearn = 40;
    private const int EnoughToFinish = 250;

    // The histories of one round take about 50 bytes for each unit of this.
    private const int MostSize = 2_000_000;

    private readonly List<Bias> mainRoutes = [];

    /// <summary>The aim, as far as the routes found so far give it.</summary>
    public double Total { get; private set; }

    /// <summary>
    /// A value that one route's own trials have shown the aim to reach. The run's estimate is checked against it.
    /// </summary>
    public double Least { get; private set; }

    /// <summary>Counts what a known bias finds, so that the search need not find it again.</summary>
    public void Credit(Bias known)
    {
        Findings findings = Sample(known, FirstTrials, isCovered: (_, _) => false);
        if (findings.Effective >= 10)
        {
            Total = Math.Max(Total, findings.Mass);
        }
    }

    /// <summary>Follows a bias that forces cuts. Its trials may fail too seldom for a small round to show.</summary>
    public void Explore(Bias explorer) => Repeat(() => Follow(explorer, isPatient: Total == 0));

    /// <summary>
    /// Strengthens a scout from the weakest that could matter, until its trials yield something new, and follows it.
    /// </summary>
    public void Send(Scout scout, double weakest) =>
        Repeat(() => Probe(scout, weakest) is { } bias && Follow(bias, isPatient: false));

    /// <summary>
    /// A route of many slow repairs covers nearly all the trials of a scout for one very late delivery, though not
    /// those that matter. So each main route is tried again with each kind of wait longer. The search goes on from the
    /// trials to which every route gives more than the average weight.
    /// </summary>
    public void TryLongerWaits()
    {
        InputKind[] waits = [.. inputs.All.Where(input => input.IsWait).Select(input => input.Kind).Distinct()];
        if (waits.Length < 2)
        {
            return;
        }

        bool IsLight(History history, double yield) => HasWeightOfAtMost(Total, history, yield);
        foreach (Bias route in mainRoutes.ToArray())
        {
            foreach (Bias slowed in waits.Select(wait => route.Tilting(wait, LongerWait)))
            {
                Findings heavy = Sample(slowed, TrialsOfVariant, IsLight);
                if (heavy.Count >= LeastToLearn)
                {
                    Follow(Learn(heavy, slowed, route.Pressure.Untilted), isPatient: false);
                }
            }
        }
    }

    /// <summary>
    /// Where a failure can come in any of many like cycles, a bias may have learnt to bring it about in the first few,
    /// and so never reach the last. Each main route is tried again from later on, and is kept so too if that finds
    /// anything new.
    /// </summary>
    public void TryLater()
    {
        foreach (Bias route in mainRoutes.Where(route => Helps(route.From(Situation.Stretches * 3 / 4), keeps: false)))
        {
            for (int stretch = 1; stretch < Situation.Stretches; stretch++)
            {
                Helps(route.From(stretch), keeps: true);
            }
        }
    }

    // One start may lead to several routes, one after another.
    private static void Repeat(Func<bool> findsRoute)
    {
        for (int tries = 0; tries < MostTries && findsRoute(); tries++)
        {
        }
    }

    private Bias? Probe(Scout scout, double weakest)
    {
        (Bias? Bias, int Count) best = (null, 0);
        for (double strength = weakest; strength < MostStrength; strength *= 1.6)
        {
            Bias bias = scout.At(strength);
            Findings findings = Sample(bias, ProbeTrials, IsCovered);
            best = findings.Count > best.Count ? (bias, findings.Count) : best;
            bool isStrongEnough = findings.Count >= ProbeTrials / 4
                || findings.Count + findings.Covered >= ProbeTrials * 7 / 8;
            if (isStrongEnough || findings.Abandoned > ProbeTrials / 2)
            {
                break;
            }
        }

        return best.Bias;
    }

    /// <summary>
    /// Improves a bias in rounds, until its weights are even enough. Returns whether that gave a route worth more
    /// tries.
    /// </summary>
    private bool Follow(Bias bias, bool isPatient)
    {
        (Bias Bias, Findings Findings)? best = null;
        int count = FirstTrials;
        int roundsWithoutGain = 0;
        int roundsOnFringe = 0;
        for (int round = 1; round <= MostRounds; round++)
        {
            Findings findings = Sample(bias, count, IsCovered);
            bool isInVain = findings.Count == 0
                ? !isPatient
                : findings.MostMass < Negligible * Total || findings.Merit < Log(Total) - TooFar;
            if (isInVain || (findings.Count < LeastToLearn && count == MostTrials))
            {
                break;
            }

            if (findings.Count < LeastToLearn)
            {
                count = Math.Min(4 * count, MostTrials);
                continue;
            }

            Least = Math.Max(Least, findings.LeastMass);
            bool isMinor = findings.Mass < MinorShare * Total;
            bool isSettled = findings.Effective >= EnoughToLearn;
            bool hasGained = best is null || findings.Merit > best.Value.Findings.Merit + 0.3;
            roundsWithoutGain = hasGained ? 0 : roundsWithoutGain + 1;
            best = best is null || findings.Merit > best.Value.Findings.Merit ? (bias, findings) : best;

            // On a new route a scout soon meets the known ones no more. One that still does is on the fringe of one of
            // them, and is not worth following unless that fringe gives much of the aim.
            roundsOnFringe = isMinor && findings.Covered > findings.Count / 3 ? roundsOnFringe + 1 : 0;
            int patience = isMinor ? 3 : 6;
            if (!isSettled && (roundsOnFringe > patience || roundsWithoutGain >= patience))
            {
                break;
            }

            Bias next = Learn(findings, bias, bias.Pressure.Untilted);
            bool isAtItsBest = findings.Effective >= EnoughToFinish || (count == MostTrials && roundsWithoutGain > 0);
            if (round > 1 && isSettled && (isMinor || isAtItsBest))
            {
                return findings.Mass >= Negligible * Total && Keep(next, bias, findings);
            }

            bool needsMore = isSettled || roundsWithoutGain > 0 || findings.Count < EnoughToLearn;
            bool hasPlenty = findings.Count > 6 * EnoughToLearn && findings.Effective < EnoughToLearn / 4;
            count = needsMore ? Math.Min(2 * count, MostTrials) : hasPlenty ? Math.Max(count / 2, FirstTrials) : count;
            bias = next;
        }

        // It did not settle, but a poor bias on a route is better than none.
        return best is var (poor, found) && found.Mass >= 10 * Negligible * Total && Keep(poor, poor, found);
    }

    private Bias Learn(Findings findings, Bias teacher, Pressure pressure) =>
        new BiasFit(inputs, findings.Tempered(Math.Min(EnoughToLearn, findings.Count / 2.0)), teacher, pressure).Fit();

    private bool Helps(Bias bias, bool keeps)
    {
        Findings findings = Sample(bias, TrialsOfVariant, IsCovered);
        bool helps = findings.Count > 0 && findings.Mass >= 10 * Negligible * Total;
        if (helps && keeps)
        {
            routes.Add(bias);
        }

        return helps;
    }

    private bool Keep(Bias route, Bias teacher, Findings findings)
    {
        routes.Add(route);
        Total += findings.Mass;
        if (findings.Mass >= MinorShare * Total)
        {
            mainRoutes.Add(route);
        }

        // Where a hazard changes much from one window to the next, tilting it does better than forcing.
        if (route.Pressure.Forces && findings.Effective >= EnoughToFinish / 2)
        {
            routes.Add(Learn(findings, teacher, Pressure.None with { MayHoldBack = route.Pressure.MayHoldBack }));
        }

        return findings.Mass >= MinorShare * Total;
    }

    private bool IsCovered(History history, double yield) => HasWeightOfAtMost(CoveredWeight * Total, history, yield);

    /// <summary>Under one of the known routes, and times what it yields.</summary>
    private bool HasWeightOfAtMost(double weight, History history, double yield)
    {
        double leastLogRatio = Log(yield / weight);
        return Total > 0 && routes.Exists(route => route.LogRatio(history) >= leastLogRatio);
    }

    private Findings Sample(Bias bias, int count, Func<History, double, bool> isCovered)
    {
        Finding Read(PilotTrial trial)
        {
            double yield = trial.Yield(aim);
            return trial.IsAbandoned ? new(FindingKind.Abandoned)
                : !(yield > 0) ? new(FindingKind.Nothing)
                : isCovered(trial.History, yield) ? new(FindingKind.Covered)
                : new(FindingKind.New, trial.History.Copy(), Log(yield) - bias.LogRatio(trial.History));
        }

        var findings = new Findings();
        while (findings.Trials < count && findings.Size < MostSize)
        {
            // The batches grow, so that long histories cannot go far past the limit.
            int batch = Math.Min(Math.Max(findings.Trials, ProbeTrials), count - findings.Trials);
            Array.ForEach(trials.Run(batch, _ => bias, Read), findings.Add);
        }

        return findings;
    }
}
