namespace Pms.Language.Tests;

public class MaintenanceWarningTests
{
    private const string Trio = "component A, B, C { life 90; repair 1 }\n";
    private const string Series = Trio + "phase P { duration 9; fails when A or B or C }\n";
    private const string Pair = Trio + "phase P { duration 9; fails when (A and B) or C }\n";
    private const string Strategy = "strategy s { policy continuous; ";
    private const string Both = Strategy + "replace A, B at_age 5 takes 1 }";
    private const string Shared = "phase P { duration 9; fails when A and B }\ncommon_cause A, B beta 0.1\n";

    [TestCase(Series + Strategy + "crews 1; replace A at_age 5 }", "PMS0410", "uses no crew:")]
    [TestCase(Series + Strategy + "stock A, B = 2; replace A at_age 5 }", "PMS0410", "uses no part")]
    [TestCase(Series + Strategy + "crews 1; stock A = 2; replace A, B at_age 5 takes 1 }", "PMS0410", "no crew and no part")]
    [TestCase(Pair + Both, "PMS0411", "'A' and 'B'")]
    [TestCase(Pair + Strategy + "replace A at_age 5 takes 2; replace B at_age 6 takes 2 }", "PMS0411", "'A' and 'B'")]
    [TestCase(Trio + "phase P { duration 9; fails when at_least(3, A, B, C) }\n" + Both, "PMS0411", "'A' and 'B'")]
    [TestCase("component A, B { life 90; dormancy 0.1 }\nphase P { duration 9; fails when spare(A, B) }\n" + Both, "PMS0411", "'A' and 'B'")]
    [TestCase(Shared + "component A, B { life 90; start_failure 1e-3 }", "PMS0412", "start_failure of 'A' and 'B'")]
    [TestCase(Shared + "component A, B { life 90; initial_failure 1e-3 }", "PMS0412", "initial_failure of 'A' and 'B'")]
    public void WhatMayNotBeMeantGetsAWarning(string text, string code, string words)
    {
        Diagnostic warning = Missions.Parse(text).Warnings.Single();
        Assert.That((warning.Severity, warning.Code), Is.EqualTo((Severity.Warning, code)));
        Assert.That(warning.Message, Does.Contain(words));
    }

    [TestCase(Series + Both)]
    [TestCase(Series + Strategy + "stock B = 2; replace A at_age 5 }")]
    [TestCase(Pair + Strategy + "replace A, B at_age 5 }")]
    [TestCase(Pair + Strategy + "replace A, C at_age 5 takes 1 }")]
    [TestCase(Pair + Strategy + "replace A at_age 5 takes 1; replace B at_age 7 takes 1 }")]
    [TestCase("component A, B { life 90 }\nphase P { duration 9; fails when spare(A, B) }\n" + Both)]
    [TestCase("component A { life 90 }\ncomponent B { life 90; initial_age 2 }\nphase P { duration 9; fails when A and B }\n" + Both)]
    [TestCase(Shared + "component A { life 90; start_failure 1e-3 }\ncomponent B { life 90 }")]
    [TestCase(Series + "phase Service { duration 2; renew A }\nmission M = seq_or(P, Service, P)")]
    public void WhatIsSoundGetsNone(string text) => Assert.That(Missions.Parse(text).Warnings, Is.Empty);
}
