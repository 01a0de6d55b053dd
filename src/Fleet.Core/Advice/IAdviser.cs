using Fleet.Core.Ticks;

namespace Fleet.Core.Advice;

/// <summary>The part of a strategy that depends only on the forecast and its class, and so is worked out once for all its batteries.</summary>
internal interface IAdviser : IStateful
{
    /// <summary>Takes the curve that the forecaster issued at a tick, and fills in that tick's row of the block.</summary>
    void Advise(in MarketTick tick, ReadOnlySpan<double> issued, AdviceBlock block, int row);

    /// <summary>The curve and least half-width committed for a coming tick within the lead; with no lead, the latest. Null for a plan.</summary>
    (double[] Curve, double LeastHalfWidth)? Upcoming(long tick);
}
