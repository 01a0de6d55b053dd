namespace Fleet.Simulation.Running;

internal sealed record RunOptions
{
    public const int MaxBlockTicks = 100_000;

    /// <summary>Ticks per block, from 1 to <see cref="MaxBlockTicks"/>; null chooses. It changes the speed and no result.</summary>
    public int? BlockTicks { get; init; }

    public bool SolvesOptimum { get; init; } = true;

    public bool ScoresForecasts { get; init; } = true;

    /// <summary>False where the silo is thrown away after the run, which is quicker than ending its grains one by one.</summary>
    public bool ReleasesGrains { get; init; } = true;

    /// <summary>Places in the scenario's batteries.</summary>
    public IReadOnlySet<int> Traced { get; init; } = new HashSet<int>();

    public ITraceSink? TraceSink { get; init; }

    /// <summary>Null where no telemetry is exported.</summary>
    public IRunMonitor? Monitor { get; init; }
}
