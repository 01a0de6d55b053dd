using Fleet.Core.Curves;
using Fleet.Core.Hindsight;
using Fleet.Core.Strategies;
using Fleet.Core.Ticks;
using Fleet.Core.Time;

namespace Fleet.Forecasting.Scoring;

/// <summary>A forecast's errors against the true curves, over every priced tick and segment of a period.</summary>
internal sealed class ForecastScore
{
    private readonly float[] _levelErrors;
    private long _values;
    private double _trueSum;
    private double _trueSquares;
    private double _squaredErrors;
    private double _absoluteErrors;

    private ForecastScore(ForecastContext context)
    {
        ForecastModel model = context.Prepare();
        (TickGrid grid, int leadTicks) = (context.Target.Grid, context.Target.LeadTicks);
        ReadOnlyMemory<double> prices = context.Market.Prices(grid, 0, grid.EndTick!.Value);
        TrueCurves truth = new(context.Target.Ratings(model.Segments), prices);
        IForecaster forecaster = context.Market.StartWarm(model, context.Target);
        double[] curve = new double[model.Segments];
        _levelErrors = new float[prices.Length];
        Array.Fill(_levelErrors, float.NaN);
        context.Market.Replay(grid, 0, prices.Length - leadTicks, (in tick) =>
        {
            context.Host.Cancellation.ThrowIfCancellationRequested();
            forecaster.Next(tick, curve);
            int forTick = (int)tick.Index + leadTicks;
            if (!double.IsNaN(prices.Span[forTick]))
            {
                _levelErrors[forTick] = (float)Add(truth.After(forTick), curve);
            }
        });
    }

    public double TrueVariance => _values == 0 ? 0 : Math.Max(0, (_trueSquares / _values) - Math.Pow(_trueSum / _values, 2));

    public double MeanSquaredError => _values == 0 ? 0 : _squaredErrors / _values;

    /// <summary>Null where the true values never vary.</summary>
    public double? R2 => TrueVariance > 1e-9 ? 1 - (MeanSquaredError / TrueVariance) : null;

    public double MeanAbsoluteErrorPerMwh => _values == 0 ? 0 : _absoluteErrors / _values;

    /// <summary>Runs the forecaster through its context's period.</summary>
    public static ForecastScore Of(ForecastContext context) => context.Host.Once((nameof(ForecastScore), context), () => new ForecastScore(context));

    /// <summary>The errors of the curve's mean level on the parts of a training period that the model did not learn from; null if none has a price.</summary>
    public static ForecastErrors? HeldOutErrors(ForecastContext context, Period train)
    {
        ForecastContext past = context.During(train);
        ForecastModel model = past.Prepare();
        double[] errors = [.. Of(past)._levelErrors
            .Where((error, tick) => !float.IsNaN(error) && model.IsHeldOut(past.Target.Grid.TimeAt(tick)))
            .Select(error => (double)error)];
        return errors.Length == 0 ? null : new ForecastErrors(errors);
    }

    /// <summary>The share of ticks at which the true mean level lay within a half-width of the forecast's.</summary>
    public double Coverage(double halfWidthPerMwh) =>
        (double)_levelErrors.Count(error => Math.Abs(error) <= halfWidthPerMwh) / Math.Max(1, _levelErrors.Count(error => !float.IsNaN(error)));

    private double Add(ReadOnlySpan<double> truth, ReadOnlySpan<double> curve)
    {
        for (int segment = 0; segment < curve.Length; segment++)
        {
            double error = truth[segment] - curve[segment];
            _trueSum += truth[segment];
            _trueSquares += truth[segment] * truth[segment];
            _squaredErrors += error * error;
            _absoluteErrors += Math.Abs(error);
        }

        _values += curve.Length;
        return Curve.Mean(truth) - Curve.Mean(curve);
    }
}
