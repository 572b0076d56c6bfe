namespace Pms.Engines.Unseen;

/// <summary>Something that a trial may meet, and that would then add much to a sum.</summary>
/// <param name="What">In words, to be followed by the name if there is one.</param>
/// <param name="Name">Of a component, a stock or a phase.</param>
/// <param name="Size">What it adds to that trial.</param>
/// <param name="Most">A bound on what it adds to the mean trial, where the plan says how seldom it can happen.</param>
internal readonly record struct Jump(string What, string? Name, double Size, double Most = double.PositiveInfinity)
{
    private const int MostApart = 1000;

    // Of the 52 bits of a size's fraction, the first 5 remain. So the sizes in a class are within about 3%.
    private const int BitsIgnored = 47;

    public string Cause => Name is null ? What : $"{What} '{Name}'";

    /// <summary>Nothing times no bound is nothing.</summary>
    public static double Product(double first, double second) => first == 0 || second == 0 ? 0 : first * second;

    /// <summary>
    /// For a list that many columns read. If it is long, the jumps of about one size become one with the greatest of
    /// their sizes, which can only widen an interval.
    /// </summary>
    public static Jump[] Condensed(Jump[] jumps) => jumps.Length <= MostApart ? jumps :
    [
        .. from jump in jumps
           where jump is { Size: > 0, Most: > 0 }
           group jump by BitConverter.DoubleToInt64Bits(jump.Size) >> BitsIgnored into alike
           select alike.MaxBy(each => each.Size) with { Most = alike.Sum(each => each.Most) },
    ];

    public Jump Times(double factor) => this with { Size = Product(Size, factor), Most = Product(Most, factor) };

    public Jump UpTo(double size) => size < Size ? this with { Size = size, Most = size > 0 ? Most : 0 } : this;
}

/// <summary>
/// How far a sum may be out, on one side, for the jumps that its trials showed too seldom or not at all.
/// </summary>
/// <param name="Shift">
/// For jumps so rare that the plan bounds them better than the trials do. It adds to the interval.
/// </param>
/// <param name="Step">
/// For the others: the largest, times the number that a run may well lack. It joins the variance.
/// </param>
/// <param name="Cause">The jump that counts most, in words.</param>
internal readonly record struct Allowance(double Shift, double Step, string? Cause)
{
    private double Total => Shift + Step;

    public static Allowance operator +(Allowance first, Allowance second) => new(
        first.Shift + second.Shift,
        first.Step + second.Step,
        first.Total >= second.Total ? first.Cause : second.Cause);

    /// <summary>
    /// The largest jumps count by their bounds and the rest by the first of them, divided where that gives least.
    /// </summary>
    /// <param name="jumps">All that may add to the sum.</param>
    /// <param name="missed">How many times a thing may be due in a run that does not show it.</param>
    /// <param name="trials">Those of the run.</param>
    public static Allowance For(IEnumerable<Jump> jumps, double missed, long trials)
    {
        Jump[] falling =
        [
            .. jumps.Where(jump => jump is { Size: > 0, Most: > 0 }).OrderByDescending(jump => jump.Size),
            default,
        ];
        double shift = 0;
        Jump likeliest = default;
        Allowance? least = null;
        foreach (Jump jump in falling)
        {
            double step = missed * jump.Size;
            if (least is null || shift + step < least.Value.Total)
            {
                least = new(shift, step, (step >= shift ? jump : likeliest).Cause);
            }

            shift += trials * jump.Most;
            likeliest = jump.Most > likeliest.Most ? jump : likeliest;
        }

        return least!.Value;
    }

    public Allowance Times(double factor) => new(Jump.Product(Shift, factor), Jump.Product(Step, factor), Cause);
}
