using Fleet.Core.Advice;
using Fleet.Core.Time;
using Fleet.Forecasting.Learned;

namespace Fleet.Forecasting;

/// <summary>What a kind of forecaster is given in order to prepare its model for one zone and class.</summary>
internal sealed record ForecastContext(ForecasterSettings Settings, ForecastTarget Target, MarketHistory Market, ulong Seed, IForecastHost Host)
{
    /// <summary>The forecaster that <c>of</c> names.</summary>
    public ForecastContext? Inner { get; init; }

    /// <summary>Whether day-ahead prices will arrive live, even if <see cref="Market"/> has none.</summary>
    public bool HasDayAheadFeed { get; init; }

    /// <summary>Whether the period is one of the past, run only to measure errors, which a saved model may have been trained on.</summary>
    public bool IsRehearsal { get; private init; }

    public ForecastModel Prepare() => Host.Once((Settings, Inner, Target, Market), () =>
        Settings.Retrain is { } schedule ? RetrainedModel.Prepare(this, schedule) : ForecasterKinds.Find(Settings.Kind)!.Prepare(this));

    /// <summary>The same forecaster as it is at the start, as if the period to be run were another.</summary>
    public ForecastContext During(Period period) => this with
    {
        Settings = Settings with { Retrain = null },
        Target = Target with { Grid = Target.Grid.Over(period) },
        Market = Market.Before(period.To),
        Inner = Inner?.During(period),
        IsRehearsal = true,
    };
}

/// <summary>The world outside the forecasters: files, the cache and the user.</summary>
internal interface IForecastHost
{
    CancellationToken Cancellation { get; }

    /// <summary>Computes a value the first time that its key is asked for.</summary>
    T Once<T>(object key, Func<T> compute)
        where T : class;

    CurveTable ReadCurves(ForecasterSettings settings);

    /// <summary>Refuses a file larger than the limit.</summary>
    byte[] ReadFile(string path, int maxBytes);

    /// <summary>A trained model from the cache, by the hash of its data and settings; null if there is none.</summary>
    byte[]? FindModel(string hash);

    void KeepModel(string hash, byte[] model);

    /// <summary>How much of the training of one model is done, from 0 to 1.</summary>
    void ReportTraining(double share);

    void Warn(string message);
}

/// <summary>A file of curves: a row of <paramref name="Segments"/> values for each of the ascending times.</summary>
internal sealed record CurveTable(string Path, DateTimeOffset[] Times, IReadOnlyList<long> Lines, int Segments, double[] Values);
