namespace Fleet.Forecasting.Learned;

/// <summary>How the networks are trained.</summary>
internal sealed record Recipe
{
    public static Recipe Default { get; } = new();

    public int Networks { get; init; } = 4;

    public int FirstWidth { get; init; } = 64;

    /// <summary>0 for no second hidden layer.</summary>
    public int SecondWidth { get; init; }

    /// <summary>The first learns hindsight's values, and each later one what the round before would have earned.</summary>
    public int Rounds { get; init; } = 3;

    public int BatchesPerRound { get; init; } = 1500;

    public int BatchRows { get; init; } = 256;

    public float Rate { get; init; } = 0.003f;

    public float WeightDecay { get; init; } = 0.3f;

    /// <summary>Labels are clipped to this range, in units of the scale.</summary>
    public float LowestLabel { get; init; } = -3;

    public float HighestLabel { get; init; } = 30;

    /// <summary>See <see cref="Labels.FromTrading"/>.</summary>
    public double TrustPerFiveMinutes { get; init; } = 0.03;
}
