using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Pms.Engines.Draws;
using Pms.Engines.Statistics;
using Pms.Model.Distributions;
using Pms.Model.Plans;

namespace Pms.Engines.Events;

/// <summary>
/// Turns a draw into a time for a group of successive trials at once, when the first of them asks for it. The others
/// are likely to want the same draw, and a few vectors take little longer than one number. The draws are the streams'
/// own.
/// </summary>
internal sealed unsafe class DrawsAhead
{
    private const int Trials = 4 * LaneMath.Width;

    // Later draws of a stream are worked out one by one. A set of these is one word.
    private const int MostDraws = 32;
    private const int MostSources = 1000;

    private readonly long seed;
    private readonly int firstRepair;
    private readonly int firstDuration;
    private readonly Source[] sources;
    private readonly List<int> filled = [];
    private readonly Row<ulong> keys = new(Trials);

    // By draw, then by source, and then by trial.
    private readonly Row<double> times;
    private readonly ulong timesPerDraw;
    private long group = -1;
    private int lane;

    private DrawsAhead(Plan plan, long seed)
    {
        this.seed = seed;
        firstRepair = plan.Components.Length;
        firstDuration = 2 * firstRepair;
        HashSet<int> relived = [.. plan.Phases.SelectMany(phase => phase.Lives.Keys)];
        sources =
        [
            .. plan.Components.Select((component, c) => relived.Contains(c) ? default : LifeOf(component)),
            .. plan.Components.Select(component => TimeOf(component.Repair, new(component.Name, Purpose.Repair))),
            .. plan.Phases.Select(phase => TimeOf(phase.Work ?? phase.Duration, new(phase.Name, Purpose.Duration))),
        ];
        timesPerDraw = (ulong)sources.Length * Trials;
        times = new(MostDraws * sources.Length * Trials);
        for (int number = 0; number < sources.Length; number++)
        {
            sources[number].Number = number;
            sources[number].Times = times.Items + number * Trials;
        }
    }

    /// <summary>Null for a plan so large that the times would not stay in the cache.</summary>
    public static DrawsAhead? For(Plan plan, long seed) =>
        2 * plan.Components.Length + plan.Phases.Length <= MostSources ? new(plan, seed) : null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(long trial)
    {
        lane = (int)(trial & (Trials - 1));
        if (trial - lane != group)
        {
            group = trial - lane;
            BeginGroup();
        }
    }

    /// <summary>
    /// Takes the stream's next draw, and gives the age at which a life ends that begins at this one. That is only for
    /// one whose hazard never has a factor. Like the next two, it may decline and take nothing.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryLife(int c, ref DrawStream stream, double age, out double end)
    {
        ref Source source = ref sources[c];
        ulong draw = stream.DrawsSince(source.Start);
        end = 0;
        return age == (draw == 0 ? source.FirstAge : 0) && TryTake(ref source, ref stream, draw, out end);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRepair(int c, ref DrawStream stream, out double length) =>
        TryTime(ref sources[firstRepair + c], ref stream, out length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryDuration(int phase, ref DrawStream stream, out double length) =>
        TryTime(ref sources[firstDuration + phase], ref stream, out length);

    private static Source LifeOf(Component component) =>
        component is { Dormancy: 0 or 1, HazardShare: > 0, States.Length: 0, Life.IsNever: false }
        && component.Life is Exponential or Weibull or Lognormal
            ? new()
            {
                Law = component.Life,
                Start = new(component.Name, Purpose.Life),
                Draws = MostDraws,
                Share = component.HazardShare,
                FirstAge = component.InitialAge,
                FirstHazard = Lives.HazardAtOutset(component),
            }
            : default;

    private static Source TimeOf(Distribution? law, DrawStream stream) =>
        law is { IsNever: false } and (Exponential or Weibull or Lognormal or Normal or Triangular or Uniform)
            ? new() { Law = law, Start = stream, Draws = MostDraws }
            : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryTime(ref Source source, ref DrawStream stream, out double time) =>
        TryTake(ref source, ref stream, stream.DrawsSince(source.Start), out time);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool TryTake(ref Source source, ref DrawStream stream, ulong draw, out double time)
    {
        if (draw >= source.Draws)
        {
            time = 0;
            return false;
        }

        double* batch = source.Times + draw * timesPerDraw;
        if ((source.Filled & 1u << (int)draw) == 0)
        {
            Fill(ref source, (int)draw, stream.Position, batch);
        }

        stream.Skip(1);
        time = batch[lane];
        return true;
    }

    private void BeginGroup()
    {
        DrawStream.TrialKeys(seed, group, keys.Span);
        foreach (int number in CollectionsMarshal.AsSpan(filled))
        {
            sources[number].Filled = 0;
        }

        filled.Clear();
    }

    [MethodImpl(LaneMath.Hot)]
    private void Fill(ref Source source, int draw, ulong position, double* into)
    {
        if (source.Filled == 0)
        {
            filled.Add(source.Number);
        }

        source.Filled |= 1u << draw;
        var batch = new Span<double>(into, Trials);
        DrawStream.Fill(keys.Span, position, batch, Trials);
        if (source.Share == 0)
        {
            source.Law!.OutlivedWith(batch, Trials);
            return;
        }

        Batches.HazardOfChance(batch, Trials, 1 / source.Share);
        foreach (ref Vector512<double> hazard in batch[..(draw == 0 ? Trials : 0)].AsLanes())
        {
            hazard += LaneMath.Of(source.FirstHazard);
        }

        source.Law!.AgeAt(batch, Trials);
    }

    private struct Source
    {
        public Distribution? Law;

        /// <summary>Its stream, before the first draw.</summary>
        public DrawStream Start;

        /// <summary>How many of its draws are worked out here.</summary>
        public uint Draws;

        /// <summary>The set of those that have been, for the present group.</summary>
        public uint Filled;
        public int Number;

        /// <summary>Those of its first draw.</summary>
        public double* Times;

        /// <summary>For a life, its share of the law's hazard. For any other time, 0.</summary>
        public double Share;

        /// <summary>What a life has gathered before its first draw.</summary>
        public double FirstAge;
        public double FirstHazard;
    }
}
