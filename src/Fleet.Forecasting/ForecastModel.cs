using System.Text.Json.Serialization;
using Fleet.Core;
using Fleet.Core.Advice;
using Fleet.Core.Ticks;
using Fleet.Forecasting.DayAhead;
using Fleet.Forecasting.External;
using Fleet.Forecasting.Hindsight;
using Fleet.Forecasting.Learned;
using Fleet.Forecasting.Onnx;

namespace Fleet.Forecasting;

/// <summary>The fixed part of a forecaster, such as trained weights: all that a grain needs in order to start one.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(LearnedModel), "learned")]
[JsonDerivedType(typeof(RetrainedModel), "retrained")]
[JsonDerivedType(typeof(DayAheadModel), "day-ahead")]
[JsonDerivedType(typeof(ExternalModel), "external")]
[JsonDerivedType(typeof(OnnxModel), "onnx")]
[JsonDerivedType(typeof(PerfectModel), "perfect")]
[JsonDerivedType(typeof(DegradedModel), "degraded")]
internal abstract record ForecastModel(int Segments)
{
    public abstract IForecaster Start(ForecastTarget target);

    /// <summary>Whether the model was fitted without this time, so that its errors there are honest.</summary>
    public virtual bool IsHeldOut(DateTimeOffset time) => true;
}

/// <summary>A running forecaster. It is given every tick in order, gaps included, and nothing but the tick.</summary>
internal interface IForecaster : IStateful
{
    /// <summary>What has gone wrong since it was started, in words for the user.</summary>
    string? Warning => null;

    /// <summary>Writes the non-increasing values, per MWh, of the charge held after this tick, or after the tick that its lead points to.</summary>
    void Next(in MarketTick tick, Span<double> curve);

    /// <summary>Takes a tick whose curve nobody will read, which lets a slow model leave it out.</summary>
    void Skip(in MarketTick tick, Span<double> scratch) => Next(tick, scratch);
}
