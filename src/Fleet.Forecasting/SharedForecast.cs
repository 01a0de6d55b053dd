using Fleet.Core;
using Fleet.Core.Advice;
using Fleet.Core.Plans;
using Fleet.Core.Strategies;
using Fleet.Core.Ticks;

namespace Fleet.Forecasting;

/// <summary>One forecaster for one zone, class and lead, ready to start at tick 0.</summary>
/// <param name="Forecaster">Its name in the scenario.</param>
/// <param name="WarmState">Its state after the days before tick 0.</param>
/// <param name="Advice">The kinds of advice that its batteries read.</param>
/// <param name="Errors">Its held-out errors, if some strategy needs them.</param>
/// <param name="DayAheadErrors">The zone's, if some strategy needs them.</param>
internal sealed record ForecastDefinition(
    string Forecaster,
    ForecastTarget Target,
    ForecastModel Model,
    byte[] WarmState,
    IReadOnlyList<AdviceSpec> Advice,
    ForecastErrors? Errors = null,
    DayAheadErrors? DayAheadErrors = null);

/// <summary>A running forecaster with its advisers: the work that is done once per block for all the batteries that share it.</summary>
internal sealed class SharedForecast(ForecastDefinition definition) : IStateful
{
    private readonly LocalCalendar _calendar = new(definition.Target.Grid);
    private readonly IForecaster _forecaster = StateCodec.Load(definition.Model.Start(definition.Target), definition.WarmState);
    private readonly double[] _curve = new double[definition.Model.Segments];
    private readonly IAdviser[] _advisers =
        [.. definition.Advice.Select(spec => Advisers.Create(spec, definition.Target, definition.Model.Segments, definition.DayAheadErrors))];

    /// <summary>A block for each entry of <see cref="ForecastDefinition.Advice"/>.</summary>
    public AdviceBlock[] Advance(TickBlock ticks, DayAheadWindow dayAhead)
    {
        AdviceBlock[] blocks = [.. definition.Advice.Select(spec => AdviceBlock.For(spec.Kind, _curve.Length, ticks.Count))];
        for (int row = 0; row < ticks.Count; row++)
        {
            MarketTick tick = new(_calendar, ticks.FirstTick + row, ticks.Prices[row], dayAhead);
            _forecaster.Next(tick, _curve);
            for (int adviser = 0; adviser < _advisers.Length; adviser++)
            {
                _advisers[adviser].Advise(tick, _curve, blocks[adviser], row);
            }
        }

        return blocks;
    }

    /// <inheritdoc cref="IAdviser.Upcoming"/>
    public (double[] Curve, double LeastHalfWidth)? Upcoming(int advice, long tick) => _advisers[advice].Upcoming(tick);

    public void Sync(StateCodec codec)
    {
        _forecaster.Sync(codec);

        // A live fleet may gain a kind of advice after its state was saved. That adviser then starts afresh.
        int advisers = _advisers.Length;
        codec.Sync(ref advisers);
        foreach (IAdviser adviser in _advisers.AsSpan(0, advisers))
        {
            adviser.Sync(codec);
        }
    }
}
