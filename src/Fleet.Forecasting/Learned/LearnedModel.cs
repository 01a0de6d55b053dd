using Fleet.Core;
using Fleet.Core.Advice;
using Fleet.Core.Ticks;
using Fleet.Core.Time;
using Fleet.Forecasting.Networks;

namespace Fleet.Forecasting.Learned;

/// <summary>Trained networks, with all that is needed to give them the inputs that they learned from.</summary>
internal sealed record LearnedModel(int FeatureVersion, Period Train, double UsualPricePerMwh, Standardiser Standardiser, IReadOnlyList<Network> Networks)
    : ForecastModel(Ensemble.Segments)
{
    public static ForecasterKind Kind { get; } =
        new("learned", "Neural networks trained on the zone's past prices.", ["train", "seed"], [["train"]], ModelCache.FindOrTrain);

    public override IForecaster Start(ForecastTarget target) => FeatureVersion == Features.Version
        ? new Forecaster(this, new Features(target))
        : throw new BadInputException($"The model uses version {FeatureVersion} of the inputs, and this Fleet knows version {Features.Version}. Upgrade Fleet.");

    public override bool IsHeldOut(DateTimeOffset time) => TrainingSet.IsHeldOut(Train, time);

    private sealed class Forecaster(LearnedModel model, Features features) : IForecaster
    {
        private readonly Ensemble _ensemble = new(model.Networks, maxRows: 1);
        private readonly float[] _inputs = new float[Features.Count];

        public void Next(in MarketTick tick, Span<double> curve)
        {
            Frame frame = features.Next(tick, model.UsualPricePerMwh, _inputs);
            model.Standardiser.Apply(_inputs);
            _ensemble.Predict(_inputs, [frame], curve);
        }

        public void Sync(StateCodec codec) => features.Sync(codec);
    }
}
