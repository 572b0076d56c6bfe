using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Pms.Engines.StateMachine;
using Pms.Model.Diagnostics;

namespace Pms.Engines.Events;

// When each mixed cohort has turned from operation to dormancy, or back. That is only noted, since few of its members
// ever need to know how much of their lives each spell has used.
internal sealed unsafe partial class CohortClocks
{
    // More than a mission has passes, so only a trial that keeps trying again comes to so many.
    private const int MostTurns = Limits.Passes + 1;

    private readonly int[] mixed;
    private readonly List<Turn>[] turns;
    private readonly List<(double Exposure, double Factor)> spelledOut = [];

    public int TurnCount(int cohort) => turns[cohort].Count;

    /// <summary>The factor on the hazard of its members after so many of its turns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double FactorAfter(int cohort, int count) =>
        count > 0 ? turns[cohort][count - 1].Factor : queues[cohort].MostFactor;

    /// <summary>Keeps only the last. Its members must have been taken through them all.</summary>
    public void ForgetTurns(int cohort) => turns[cohort].RemoveRange(0, turns[cohort].Count - 1);

    /// <summary>The exposure at each of its turns from that one on, and the factor that holds from there.</summary>
    public ReadOnlySpan<(double Exposure, double Factor)> TurnsFrom(int cohort, int first)
    {
        spelledOut.Clear();
        Cohort own = cohorts.All[cohort];
        foreach (Turn turn in CollectionsMarshal.AsSpan(turns[cohort])[first..])
        {
            double ExposureAt(int pass) => turn.Exposure + (SumsAt(pass)[cohort] - SumsAt(turn.First)[cohort]);

            for (int pass = turn.First; pass < turn.End; pass++)
            {
                if (own.Speeds[table!.Phases[pass]] > 0)
                {
                    spelledOut.Add((ExposureAt(pass), own.Factors[table.Phases[pass]]));
                }
            }

            spelledOut.Add((ExposureAt(turn.End), turn.Factor));
        }

        return CollectionsMarshal.AsSpan(spelledOut);
    }

    /// <summary>Returns a cohort that ages in the phase and has too many turns, if there is one.</summary>
    private int NoteTurns(int phase)
    {
        int crowded = Cohorts.None;
        foreach (int k in mixed)
        {
            double factor = cohorts.All[k].Factors[phase];
            if (paces->Speeds[k] > 0 && factor != FactorAfter(k, turns[k].Count))
            {
                turns[k].Add(new(clocks->Exposures[k], factor, First: 0, End: 0));
                crowded = turns[k].Count > MostTurns ? k : crowded;
            }
        }

        return crowded;
    }

    /// <summary>From that exposure on, the cohort goes over a run of passes, if any, and then has the factor.</summary>
    private readonly record struct Turn(double Exposure, double Factor, int First, int End);
}
