using Fleet.Core.Advice;
using Fleet.Forecasting;
using Orleans.Concurrency;

namespace Fleet.Contracts;

/// <summary>Runs one forecaster for one zone, class and lead.</summary>
[Alias("fleet.forecast")]
internal interface IForecastGrain : IGrainWithStringKey
{
    [Alias("create"), ResponseTimeout(Timeouts.Block)]
    Task CreateAsync(Immutable<ForecastDefinition> definition);

    /// <summary>The last block may be sent again, and gets the same answer.</summary>
    [Alias("advance"), ResponseTimeout(Timeouts.Block)]
    Task<ForecastResult> AdvanceAsync(MarketBlock block);

    [Alias("release"), ResponseTimeout(Timeouts.Block)]
    Task ReleaseAsync();
}

/// <param name="Advice">In the order of <see cref="ForecastDefinition.Advice"/>.</param>
/// <param name="Warning">What has gone wrong in a live forecaster since it was loaded.</param>
[GenerateSerializer, Immutable, Alias("fleet.forecast-result")]
internal sealed record ForecastResult([property: Id(0)] AdviceBlock[] Advice, [property: Id(1)] string? Warning = null);
