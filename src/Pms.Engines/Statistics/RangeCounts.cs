namespace Pms.Engines.Statistics;

/// <summary>Adds to a whole range of a row of a tally's counts in one step. They get it when the block ends.</summary>
/// <param name="places">Where each of the row lies among the counts.</param>
internal sealed class RangeCounts(int[] places)
{
    private readonly long[] differences = new long[places.Length + 1];

    public void Add(int first, int end, long more)
    {
        differences[first] += more;
        differences[end] -= more;
    }

    public void EnterIn(long[] counts)
    {
        long sum = 0;
        for (int i = 0; i < places.Length; i++)
        {
            sum += differences[i];
            counts[places[i]] += sum;
        }

        Array.Clear(differences);
    }
}
