using static System.Math;

namespace Pms.Engines.Tests;

/// <summary>The event simulator's branches against values that are worked out by hand.</summary>
public class BranchTests
{
    private const string A = "component A { life exponential(rate: 1) }\n";
    private const string AB = "component A, B { life exponential(rate: 1) }\n";
    private const string Out = "\nphase Q { duration 1 }\npath Out = seq_or(Q)";

    private static IEnumerable<TestCaseData> Outcomes =>
    [
        Case("the first failure aborts, and the other unit must last the way home", AB + """
            phase P { duration 1; fails when A and B; leave when A or B to Out }
            phase Q { duration 2; fails when A and B }
            path Out = seq_or(Q)
            """, "Out", (1 - Exp(-2)) * Exp(-2)),
        Case("under Type I the outage comes first", A + "phase P { duration 1; fails when A; leave when A to Out }" + Out, "loss", 1 - Exp(-1)),
        Case("under another policy the phase is left", A + "phase P { duration 1; fails when A; leave when A to Out }\nstrategy s { policy continuous }" + Out, "Out", 1 - Exp(-1)),
        Case("the first written leave is taken", AB + "when A fails B\nphase P { duration 1; leave when A; leave when B to Out }" + Out, "Out", (1 - Exp(-2)) / 2),
        Case("each then has a draw of its own", "phase P { duration 1; then Other with probability 50%; then Out with probability 50% }\npath Other = Q" + Out, "Out", 0.25),
        Case("each pass draws anew", "phase P { duration 1; then Out with probability 20% }\nmission M = repeat(3, P)" + Out, "success", Pow(0.8, 3)),
        Case("a then reads what is frozen", A + "phase R { duration 1; active A }\nphase P { duration 5; then Out if A }\nmission M = seq_or(R, P)" + Out, "Out", 1 - Exp(-1)),
        Case("a phase that is left without a path has its thens", A + "phase P { duration 1; leave when A; then Out if A with probability 50% }" + Out, "Out", (1 - Exp(-1)) / 2),
        Case("retries are a geometric series", A + """
            phase P { duration 0.1; fails when A; then Hold with probability 60% }
            phase Q { duration 0.3; fails when A }
            path Hold = seq_or(Q) rejoins P
            """, "success", 0.4 * Exp(-0.1) / (1 - 0.6 * Exp(-0.4))),
        Case("a path passes over a phase", A + """
            phase P { duration 0; then Cut with probability 50% }
            phase Long { duration 2; fails when A }
            phase Q { duration 0.25; fails when A }
            mission M = seq_or(P, Long, Q)
            path Cut = seq_or(Q) rejoins Q
            """, "success", (Exp(-2.25) + Exp(-0.5)) / 2),
        Case("the deadline holds on a path that rejoins", "phase P { duration 1; then Side with probability 30% }\nphase Q { duration 1 }\npath Side = Q rejoins\nstrategy s { deadline 1.5 }", "loss", 0.3),
        Case("but not on one that does not", "phase P { duration 1; then Out with probability 30% }\nstrategy s { deadline 1.5 }" + Out, "Out", 0.3),
        Case("an outcome goes by the last phase", A + "phase P { duration 1; fails when A }\nphase R { duration 1; fails when A }\nmission M = seq_or(P, R)\noutcome Late = loss in R", "Late", Exp(-1) - Exp(-2)),
        Case("an earlier line takes its trials first", AB + "phase P { duration 1; active A, B }\noutcome Both = success with A and B\noutcome One = success with A or B", "One", 2 * Exp(-1) * (1 - Exp(-1))),
        Case("a branch that only a path has", "component A, B { life exponential(rate: 1); repair exponential(mean: 1) }\nphase P { duration 1; fails when A; on_failure Z }\nphase Q { duration 1; leave when B }\npath Z = Q", "success", Exp(-1)),
    ];

    [TestCaseSource(nameof(Outcomes))]
    public void AnOutcome(string mission, string outcome, double expected)
    {
        IReadOnlyList<OutcomeResult> outcomes = Missions.Run(mission, 30_000).Outcomes;
        Assert.That(outcomes.Single(each => each.Name == outcome).Probability, Agrees.With(expected));
        Assert.That(outcomes.Sum(each => each.Probability.Value), Is.EqualTo(1).Within(1e-12));
    }

    [Test]
    public void ABranchInAnUnusedPhaseChangesNothing() => Assert.That(
        Missions.Run(A + "phase P { duration 1; fails when A }\nphase Q { duration 1; leave when A }", 30_000, "auto")
            .Outcomes[0].Probability,
        Agrees.With(Exp(-1)));

    // A two-state unit that begins up is down for t / 2 - (1 - exp(-2 t)) / 4 of the time t.
    [Test]
    public void DownTimeAfterTheMissionHasFailedOnlyCosts()
    {
        static double DownIn(double t) => t / 2 - (1 - Exp(-2 * t)) / 4;
        Result result = Missions.Run("""
            component A { life exponential(rate: 1); repair exponential(rate: 1) }
            phase P { duration 1; fails when A; then Out }
            phase Q { duration 3; fails when A }
            path Out = seq_or(Q)
            strategy s { policy continuous; downtime_cost 10 }
            """, 30_000);
        Assert.That(result.Measures["downtime"], Agrees.With(DownIn(1)));
        Assert.That(result.Measures["unavailability"], Agrees.With(DownIn(1)));
        Assert.That(result.Measures["cost"], Agrees.With(10 * DownIn(4)));
    }

    [Test]
    public void APassCountsOnceHoweverOftenItIsTried()
    {
        Result result = Missions.Run("""
            component A { initial_failure 20% }
            phase P { duration 2; then Hold with probability 50% }
            phase Q { duration 1; fails when A }
            path Hold = seq_or(Q) rejoins P
            """, 30_000);
        Assert.That(result.Phases[0].Completed.Value, Is.EqualTo(1));
        Assert.That(result.Phases[0].Failed, Agrees.With(0.1));
        Assert.That(result.Phases[0].FailedOnEntry.Value, Is.Zero);
        Assert.That(result.Paths[0].Entered, Agrees.With(0.5));
        Assert.That(result.Paths[0].Completed, Agrees.With(0.4));

        // With A sound there is one hold on average. With A failed, only the trials without any reach the end.
        Assert.That(result.Measures["completion_time"], Agrees.With((0.8 * 5 + 0.1 * 2) / 0.9));
    }

    [Test]
    public void LeavingOnEntryFailsOnEntry()
    {
        Result result = Missions.Run("component A { initial_failure 30% }\nphase P { duration 1; leave when A to Out }" + Out, 30_000);
        Assert.That(result.Phases[0].FailedOnEntry, Agrees.With(0.3));
        Assert.That(result.Phases[0].Completed, Agrees.With(0.7));
        Assert.That(result.Components[0].LossShare.Value, Is.EqualTo(1));
    }

    // At 2 h the repair of B comes first, and P is left for a phase without A. The life of A ends at that instant too.
    [Test]
    public void AFailureThatIsDueWhenItsPhaseIsLeftStillHappens()
    {
        const string Text = """
            component A { life 2 }
            component B { life 1; repair 1 }
            component C { life 1.5 }
            phase P { duration 5; active A, B, C; leave when running(B) and C }
            phase Q { duration 0.5; active B }
            mission M = seq_or(P, Q)
            """;
        Result result = Missions.Run(Text, 10, "events", 1);
        Assert.That(result.Components[0].Failures.Value, Is.EqualTo(1));
    }

    // Likewise, where the next phase gives A another life.
    [TestCase("")]
    [TestCase("carry age")]
    public void AFailureThatIsDueSurvivesAChangeOfLife(string carry)
    {
        string text = $$"""
            {{carry}}
            component A { life exponential(mean: 1e12); standby_life 2 }
            component B { life 1; repair 1 }
            component C { life 1.5 }
            phase P { duration 5; standby A; active B, C; leave when running(B) and C }
            phase Q { duration 0.5; fails when A; life A = exponential(mean: 2e12) }
            mission M = seq_or(P, Q)
            """;
        Assert.That(Missions.Run(text, 10, "events", 1).Reliability.Value, Is.Zero);
    }

    // A reaches its age at 2 h, as P is left. It is inactive from then on, so it is replaced now or never.
    [Test]
    public void AReplacementThatIsDueSurvivesAChangeOfLifeAtTheSameAge()
    {
        const string Text = """
            carry age
            component A { life exponential(mean: 1e12) }
            component B { life 1; repair 1 }
            component C { life 1.5 }
            phase P { duration 5; active A, B, C; life A = exponential(mean: 2e12); leave when running(B) and C }
            phase Q { duration 0.5; active B }
            mission M = seq_or(P, Q)
            strategy S { replace A at_age 2 cost 7 }
            """;
        Assert.That(Missions.Run(Text, 10, "events", 1).Measures["cost"].Value, Is.EqualTo(7));
    }

    [Test]
    public void ARetryThatTakesNoTimeStopsTheRun()
    {
        const string Text = "component A { life 1 }\nphase P { duration 2; leave when A to Hold }\nphase Q { duration 0 }\npath Hold = Q rejoins P";
        Diagnostic fault = Assert.Throws<MissionException>(() => Missions.Run(Text, 10))!.Diagnostics[0];
        Assert.That((fault.Code, fault.At.Text), Is.EqualTo(("PMS0502", "Hold")));
        Assert.That(fault.Message, Does.Contain("'P'").And.Contain("takes no time"));
    }

    private static TestCaseData Case(string name, string mission, string outcome, double expected) =>
        new TestCaseData(mission, outcome, expected).SetArgDisplayNames(name);
}
