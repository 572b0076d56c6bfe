namespace Pms.Engines;

// The rare engine draws the lead times of the parts on order anew, from how long each has been awaited.
internal sealed partial class Jobs
{
    public int PartsOnOrder(int stock) => orders[stock].Count;

    /// <summary>Forgets when they will arrive. Each must then be given a new time by <see cref="Expect"/>.</summary>
    public void ClearOrders(int stock)
    {
        orders[stock].Clear();
        Clocks[components.Length + stock] = ClockQueue.Stopped;
    }

    public void Expect(int stock, double arrival)
    {
        orders[stock].Enqueue(arrival, arrival);
        Clocks[components.Length + stock] = orders[stock].Peek();
    }
}
