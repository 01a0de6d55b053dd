namespace Fleet.Markets.Downloads;

/// <summary>What a market's client takes from the world around it.</summary>
internal sealed record NetworkSettings
{
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Reads an environment variable: a token, or a market's address.</summary>
    public Func<string, string?> Variable { get; init; } = Environment.GetEnvironmentVariable;

    /// <summary>Null for <see cref="CacheFolder.Root"/>.</summary>
    public string? CacheRoot { get; init; }

    public int Retries { get; init; } = 4;

    /// <summary>Doubles with each retry.</summary>
    public TimeSpan FirstRetryDelay { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>How long a market may send nothing. Null for the market's own figure.</summary>
    public TimeSpan? Patience { get; init; }

    /// <summary>The pause between requests. Null for the market's own figure.</summary>
    public TimeSpan? Pause { get; init; }
}
