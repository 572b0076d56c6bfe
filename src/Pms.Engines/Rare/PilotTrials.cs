namespace Pms.Engines.Rare;

/// <summary>Runs the trials from which the biases are learnt, and which no estimate counts. It counts their work, never their time.</summary>
internal sealed class PilotTrials
{
    /// <summary>A trial that its bias has made more than 1e130 times likelier is of no use even as a clue.</summary>
    public const double MostLogRatio = 300;

    private readonly Steering steering;
    private readonly Simulator simulator;
    private readonly long seed;
    private readonly CancellationToken cancellation;
    private long count;

    public PilotTrials(Guide guide, long seed, CancellationToken cancellation)
    {
        this.seed = seed;
        this.cancellation = cancellation;
        steering = new(guide) { MostLogRatio = MostLogRatio };
        simulator = new(steering, new Layout(guide.Plan, new([]), blockSize: 1));
    }

    /// <summary>That of the last trial. The next one overwrites it.</summary>
    public History History => steering.History;

    public bool WasAbandoned => steering.IsAbandoned;

    public long Work { get; private set; }

    public void AbandonAfter(int steps) => steering.MostSteps = steps;

    public void Run(Bias bias)
    {
        cancellation.ThrowIfCancellationRequested();

        // The run itself numbers its trials from 0 up.
        steering.Begin(bias, DrawStream.TrialKey(seed, -1 - count));
        simulator.RunSteered(steering, count++);
        Work += History.Size + 10;
    }

    /// <summary>What the last trial yielded.</summary>
    public double Yield(Column aim) => WasAbandoned ? 0 : simulator.Outcomes.Room(aim)[0];
}
