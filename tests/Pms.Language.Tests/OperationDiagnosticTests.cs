namespace Pms.Language.Tests;

public class OperationDiagnosticTests
{
    private const string Plant = """

        component A, B { life exponential(mean: 9); repair 1 }
        component U[2] { state Worn after 5; life 9; repair 1 }
        phase P { duration 100; fails when A or B or all(U) }
        """;

    private const string Mission = Plant + "\nmission M = seq_or(P)";
    private const string S = "strategy s { policy continuous; ";

    [TestCase("phase Q { work 5 }", "PMS0207", "no 'output'")]
    [TestCase("phase Q { work 5; duration 1; output 1 }", "PMS0306", "not both")]
    [TestCase("phase Q { work 5 h; output 1 }", "PMS0301", "plain number")]
    [TestCase("phase Q { work never; output 1 }", "PMS0302", "never be done")]
    [TestCase("phase Q { work 5; output up(A) * 3 h }", "PMS0301", "is a rate, but this is a time")]
    [TestCase("phase Q { work 5; output min(up(A) / h, 2 h) }", "PMS0301", "compares a rate and a time")]
    [TestCase("phase Q { work 5; output up(A) / h + 2 h }", "PMS0301", "adds a rate and a time")]
    [TestCase("phase Q { work 5; output (2 / h) ^ up(A) }", "PMS0301", "varies")]
    [TestCase("phase Q { work 5; output up(A) / 0 }", "PMS0302", "zero")]
    [TestCase("phase Q { work 5; output 1 / down(A) }", "PMS0302", "not a finite number")]
    [TestCase("phase Q { duration 1000; output 1e306 }", "PMS0302", "above 1e100")]
    [TestCase("phase Q { work 5; output any(A) }", "PMS0202", "up(any(...))")]
    [TestCase("phase Q { work 5; output up() }", "PMS0303", "no inputs")]
    [TestCase("phase Q { work 5; output max() }", "PMS0303", "list")]
    [TestCase("phase Q { work 5; output up(Z) }", "PMS0201", "'Z'")]
    [TestCase("phase Q { duration up(A) }", "PMS0202", "'up'")]
    [TestCase("param x = min(1, 2)", "PMS0206", "only in a phase's 'output'")]
    [TestCase("stoppage R { after 5 }", "PMS0207", "no 'lasts'")]
    [TestCase("stoppage R { after 0; lasts 0 }", "PMS0302", "without time passing")]
    [TestCase("stoppage R { after 5; lasts 1; in Q }", "PMS0202", "'Q'")]
    [TestCase("stoppage R { after 5; lasts 1 }\nstoppage R { after 5; lasts 1 }", "PMS0203", "'R'")]
    [TestCase("currency €", "PMS0101", "currency \"€\"")]
    [TestCase("currency EUR; currency USD", "PMS0204", "'currency'")]
    [TestCase("component C[3] { state W after 1; state W after 2; life 1 }", "PMS0203", "'W'")]
    [TestCase("component C { state Worn after 1; life 1; initial_state Wonr }", "PMS0202", "Did you mean 'Worn'?")]
    [TestCase("component C { life 1; initial_state Worn }", "PMS0202", "There are none")]
    [TestCase("component C { state W after 1; life 5; initial_age 1 }", "PMS0306", "initial_state")]
    [TestCase("component C { state W after 1; life 5; standby_life 1 }", "PMS0306", "standby_life")]
    [TestCase("component C { state W after 1; life 5; repair 1; restoration 0.5 }", "PMS0306", "restoration")]
    [TestCase("common_cause U beta 0.1", "PMS0306", "states of wear")]
    [TestCase("phase Q { duration 1; life U = exponential(mean: 1) }", "PMS0306", "states of wear")]
    [TestCase("gate G = any(U.Wron)", "PMS0201", "Did you mean 'Worn'?")]
    [TestCase("gate G = U.Worn", "PMS0206", "any(U.Worn)")]
    [TestCase("when A fails U[1].Worn", "PMS0206", "a state of wear")]
    [TestCase("when A disables U.Worn", "PMS0206", "a state of wear")]
    [TestCase(S + "crew F { repairs A }; crew G { repairs A, B } }", "PMS0306", "two crews")]
    [TestCase(S + "crew F { repairs A }; crew F { repairs B } }", "PMS0203", "'F'")]
    [TestCase(S + "crew F { repairs A; cost 5 h } }", "PMS0301", "a rate")]
    [TestCase(S + "crew F { repairs A; count 1.5 } }", "PMS0302", "whole")]
    [TestCase(S + "crew F { repairs A; priority Oyl }; task Oil { due every 5 } }", "PMS0201", "Did you mean 'Oil'?")]
    [TestCase(S + "crew F { repairs A; takes 1 } }", "PMS0103", "in a task")]
    [TestCase(S + "crew F { repairs A\ntask T { due every 5 }\n}", "PMS0104", "not closed")]
    [TestCase(S + "works 8 every 24 from 6 }", "PMS0102", "found 'from'")]
    [TestCase(S + "task T { due every 0 } }", "PMS0302", "above zero")]
    [TestCase(S + "task T { due evry 5 } }", "PMS0102", "Did you mean 'every'?")]
    [TestCase(S + "task T { due every 5 running U } }", "PMS0206", "for each X in U")]
    [TestCase(S + "task T { due when seq(A, B) } }", "PMS0306", "inside a task")]
    [TestCase(S + "task T { due in P; by F } }", "PMS0202", "No crew")]
    [TestCase(S + "task T { due in P; restores U = 0.5 } }", "PMS0306", "states of wear")]
    [TestCase(S + "task T { due in P; restores A = 2 } }", "PMS0302", "between 0 and 1")]
    [TestCase(S + "task T { due in P; renews A; renews A, B older_than 5 } }", "PMS0204", "twice for 'A'")]
    [TestCase(S + "task T { due in P; takes 1; stops none; stops A } }", "PMS0204", "'stops'")]
    [TestCase(S + "task T { due in P; then V if A }; task V { then T with probability 0.5 } }", "PMS0205", "T -> V -> T")]
    [TestCase(S + "task T for each X in U { due in P; then T } }", "PMS0205", "T[1] -> T[1]")]
    [TestCase(S + "task T { due in P; then V }; task V for each X in U { } }", "PMS0206", "V[1]")]
    [TestCase(S + "task T for each X in A, B { due in P; then V }; task V for each X in U { } }", "PMS0206", "same members")]
    [TestCase(S + "task T { due in P; then V[3] }; task V for each X in U { } }", "PMS0202", "members 1 to 2")]
    [TestCase(S + "task T for each X in U, U[1] { due in P } }", "PMS0204", "'U[1]'")]
    [TestCase(S + "task T for each X in Z { due when X.Worn; then T } }", "PMS0201", "'Z'")]
    [TestCase(S + "task T for each X of U { due when X.Worn } }", "PMS0102", "'in'")]
    [TestCase(S + "stock A = 1 holding 2 h }", "PMS0301", "a rate")]
    [TestCase(S + "fixed_cost -1 }", "PMS0302", "negative")]
    [TestCase("strategy s extends t { policy type_ii }", "PMS0202", "'t'")]
    [TestCase("strategy s extends s { }", "PMS0205", "s -> s")]
    [TestCase("strategy r extends t { }\nstrategy s extends t { }\nstrategy t extends s { }", "PMS0205", "s -> t -> s")]
    [TestCase("strategy s { stock A, B = 1 }\nstrategy t extends s { stock A = 2 }", "PMS0306", "not all its components")]
    [TestCase("strategy s { inspect A every 1; inspect B every 1 }\nstrategy t extends s { inspect A, B every 2 }", "PMS0306", "not all")]
    [TestCase("strategy s { deadline 200 }\nstrategy t extends s { deadline 300; deadline 400 }", "PMS0204", "'deadline'")]
    public void OneMistakeGivesOneError(string mistake, string code, string words)
    {
        Diagnostic error = Missions.Errors(mistake + Mission).Single();
        Assert.That(error.Code, Is.EqualTo(code));
        Assert.That($"{error.Message} {error.Hint}", Does.Contain(words));
        Assert.That(error.Line, Is.InRange(1, mistake.Split('\n').Length));
    }

    [Test]
    public void TasksThatMultiplyPastALimitAreRefused()
    {
        string text = "component C[10000] { life 1 }\n" + S + "task T for each X in C { due in P; "
            + string.Concat(Enumerable.Repeat("due when X; ", 1001)) + "} }";
        Assert.That(Missions.Errors(text + Mission).Single().Code, Is.EqualTo("PMS0004"));
    }

    [TestCase(S + "crew F { count 1 } }", "PMS0401", "no job")]
    [TestCase(S + "crew F { count 1 } }\nstrategy t { }", "PMS0401", "no job")]
    [TestCase(S + "crew F { repairs A; count 0 } }", "PMS0416", "'count' is 0")]
    [TestCase(S + "crew F { repairs A; works 8 every 24 from 100 } }", "PMS0416", "not on duty")]
    [TestCase(S + "crew F { repairs A; delay uniform(min: 101, max: 200) } }", "PMS0416", "outlasts")]
    [TestCase(S + "crew F { repairs A; priority B } }", "PMS0402", "no job of the crew")]
    [TestCase(S + "crews 1; crew F { repairs A, B, U } }", "PMS0402", "'crews'")]
    [TestCase(S + "crew F { repairs A }; replace A at_age 5 }", "PMS0410", "no crew")]
    [TestCase(S + "task T { cost 1 } }", "PMS0414", "Give it a 'due'")]
    [TestCase(S + "task T { takes 1; then T } }", "PMS0414", "'T'")]
    [TestCase(S + "task T { due every 5 first 101 } }", "PMS0414", "after the mission's end")]
    [TestCase(S + "task T for each X in U { due every 101 running X } }", "PMS0414", "'T[1]' and 'T[2]'")]
    [TestCase(S + "task T { due when C } }\ncomponent C { life 1 }\nwatch W = C", "PMS0414", "inactive in every phase")]
    [TestCase(S + "stock U = 1 lead_time 5; task T { due in P; renews U } }", "PMS0415", "needs 2 parts at once")]
    [TestCase(S + "stock U = 1; task T { due in P; renews U older_than 3 } }", "PMS0415", "may need 2 parts")]
    [TestCase(S + "task T { due in P; takes never } }", "PMS0415", "never ends")]
    [TestCase(S + "task T { due in P; stops A } }", "PMS0402", "without 'takes'")]
    [TestCase(S + "task T for each X in U { due every 9; takes 1; renews X } }", "PMS0411", "come due together")]
    [TestCase("strategy s { task T { due every 9; takes 1; renews A } }", "PMS0407", "ends a type_i mission")]
    [TestCase("strategy s { task T { due in P; then V }; task V { takes 1; stops U } }", "PMS0407", "'V'")]
    [TestCase(S + "lost_output_cost 5 }", "PMS0402", "no phase has an 'output'")]
    [TestCase("stoppage R { after never; lasts 1 }", "PMS0401", "never on")]
    [TestCase(S + "crew F { repairs A; cost 5 } }\nstrategy t extends s { crew F { repairs A; count 2 } }", "PMS0430", "no 'cost'")]
    [TestCase(S + "stock A = 1 lead_time 5 holding 1 }\nstrategy t extends s { stock A = 4 }", "PMS0430", "'lead_time' or 'holding'")]
    [TestCase("stoppage R { after 0; lasts 1 }", "PMS0415", "never off")]
    [TestCase("phase Q { work 5; output down(A) }\nmission M = seq_or(P, Q)", "PMS0415", "no progress")]
    [TestCase("phase Q { work 50; output up(A) * 2 }\nmission M = seq_or(P, Q)\nstrategy s { deadline 110 }", "PMS0403", "takes 125 h.")]
    public void WhatCannotBeMeantGetsOneWarning(string text, string code, string words)
    {
        Diagnostic warning = Missions.Parse(text + Plant).Warnings.Single();
        Assert.That(warning.Code, Is.EqualTo(code));
        Assert.That($"{warning.Message} {warning.Hint}", Does.Contain(words));
    }

    [TestCase(S + "task T { due every 100 } }")]
    [TestCase("strategy s { policy type_ii; deadline 200; task T { due every 150 } }")]
    [TestCase(S + "task T { due every 101 } }\nstoppage R { after 50; lasts 5 }")]
    [TestCase(S + "crew F { count 1 } }\nstrategy t extends s { task T { due in P; by F } }")]
    [TestCase(S + "task V { cost 1 } }\nstrategy t extends s { task T { due in P; then V } }")]
    [TestCase(S + "crew F { delay 1 }; task T { due in P; by F; then T } }")]
    [TestCase(S + "stock Filter = 4; task T { due every 9; renews Filter } }\ncomponent Filter { life never }")]
    [TestCase(S + "task T { due when C } }\ncomponent C { life 5; idle active }")]
    [TestCase(S + "crew F { count 1 }; task T for each X in U { due every 9; takes 1; by F; renews X } }")]
    [TestCase("strategy s { task T { due every 9; takes 1; stops U[1] } }")]
    [TestCase("strategy s { task T { due every 9; takes 1; renews A; stops none } }")]
    [TestCase("strategy s { policy type_ii; deadline 200; repairs off; task T { due when A; renews A } }")]
    [TestCase("phase Q { duration 5 }\nmission M = seq_or(P, Q)\nstrategy s { task T { due in Q; then V }; task V { takes 1; renews A } }")]
    [TestCase("phase Q { duration 14; works always; active A }\nmission M = seq_or(P, Q)\nstrategy s { works 10 every 24; deadline 240 }")]
    public void WhatIsSoundGetsNone(string text) => Assert.That(Missions.Parse(text + Plant).Warnings, Is.Empty);
}
