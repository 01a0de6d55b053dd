using Fleet.Contracts;
using Fleet.Core.Advice;
using Fleet.Core.Batteries;
using Fleet.Core.Bids;
using Fleet.Core.Ticks;
using Fleet.Scenarios.Batteries;
using Fleet.Simulation.Preparation;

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

internal interface IRunMonitor
{
    /// <summary>Sends a block to its clock, observed or not as it sees fit. Different zones call at the same time.</summary>
    /// <param name="groups">For each shard, the group of each of its batteries.</param>
    Task<BlockResult> AdvanceAsync(ZoneMarket zone, IReadOnlyList<string[]> groups, IMarketClockGrain clock, MarketBlock block);
}

internal interface ITraceSink
{
    /// <summary>Takes a zone's blocks in order, with its traced batteries in the scenario's order. Different zones call at the same time.</summary>
    void Write(ZoneMarket zone, TickBlock ticks, IReadOnlyList<TracedBattery> batteries);
}

/// <param name="Index">Its place in the scenario's batteries.</param>
/// <param name="Steps">One for each tick of the block.</param>
internal sealed record TracedBattery(int Index, ScenarioBattery Battery, StepRecord[] Steps, AdviceBlock Advice)
{
    /// <summary>The curve that a step was decided on; empty for a strategy that follows a plan.</summary>
    public ReadOnlySpan<double> CurveAt(int row) => Advice.Curves.Length == 0 ? [] : Advice.CurveAt(row);

    /// <summary>In bid mode the bids as submitted; otherwise those that the step's curve and set amount to. Null for a plan.</summary>
    public BidCurve? BidsAt(int row) => Advice.Curves.Length == 0 ? null : BidCurve.Of(
        Battery.Definition.Spec,
        CurveAt(row),
        Steps[row].BuyMarginPerMwh,
        Steps[row].SellMarginPerMwh,
        Battery.Definition.Bidding?.MaxSteps ?? Bidding.DefaultSteps);
}
