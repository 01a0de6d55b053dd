using Fleet.Core;
using Fleet.Core.Advice;
using Fleet.Core.Ticks;

namespace Fleet.Forecasting.Learned;

/// <summary>Runs whichever learned model is in force at each tick, on one stream of inputs.</summary>
internal sealed class LearnedForecaster(ForecastTarget target, Func<long, LearnedModel> modelAt) : IForecaster
{
    private readonly Features _features = new(target);
    private readonly float[] _inputs = new float[Features.Count];
    private LearnedModel? _model;
    private Ensemble? _ensemble;

    public void Next(in MarketTick tick, Span<double> curve)
    {
        LearnedModel model = modelAt(tick.Index);
        if (_ensemble is null || !ReferenceEquals(model, _model))
        {
            _model = model.FeatureVersion == Features.Version
                ? model
                : throw new BadInputException($"The model uses version {model.FeatureVersion} of the inputs, and this Fleet knows version {Features.Version}. Upgrade Fleet.");
            _ensemble = new Ensemble(model.Networks, maxRows: 1);
        }

        Frame frame = _features.Next(tick, model.UsualPricePerMwh, _inputs);
        model.Standardiser.Apply(_inputs);
        _ensemble.Predict(_inputs, [frame], curve);
    }

    // The inputs' state depends on no model.
    public void Skip(in MarketTick tick, Span<double> scratch) => _features.Next(tick, usualPricePerMwh: 1, _inputs);

    public void Sync(StateCodec codec) => _features.Sync(codec);
}
