using System.Numerics;
using System.Runtime.InteropServices;
using Fleet.Core;
using Fleet.Core.Advice;
using Fleet.Core.Curves;
using Fleet.Core.Ticks;
using Fleet.Forecasting.DayAhead;

namespace Fleet.Forecasting.Learned;

/// <summary>The networks' inputs, tick by tick. Prices are divided by a moving scale, so that one model serves cheap and dear seasons.</summary>
internal sealed class Features : IStateful
{
    /// <summary>Stored models name this. Any change to the inputs or to the state is a new version beside this one.</summary>
    public const int Version = 1;
    public const int Count = 64;

    private static readonly double[] PriceHours = [0.5, 2, 6, 24];
    private static readonly double[] MissHours = [2, 24, 168];
    private static readonly double[] SpreadHours = [1, 4, 24];
    private static readonly double[] OutlookHours = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 15, 18, 24];

    private readonly double _scaleFloorPerMwh;
    private readonly int _leadTicks;
    private readonly Outlook _outlook;
    private readonly RecentPrices _hour;
    private readonly RecentPrices _sixHours;
    private readonly int[] _lags;
    private readonly int[] _outlookTicks;
    private readonly MovingMean[] _priceMeans;
    private readonly MovingMean[] _missMeans;
    private readonly MovingMean[] _spreadMeans;
    private MovingMean _level;
    private double _price = double.NaN;

    public Features(ForecastTarget target, double scaleFloorPerMwh)
    {
        TickGrid grid = target.Grid;
        (_scaleFloorPerMwh, _leadTicks) = (scaleFloorPerMwh, target.LeadTicks);
        _outlook = new Outlook(target, Dispatcher.DefaultSegments, TimeSpan.FromHours(18));
        _lags = [0, 1, 2, 3, Math.Max(4, Ticks(0.5)), Math.Max(5, Ticks(1))];
        _hour = new RecentPrices(Math.Max(3, Ticks(1)));
        _sixHours = new RecentPrices(Math.Max(6, Ticks(6)));
        _outlookTicks = [.. OutlookHours.Select(Ticks)];
        (_priceMeans, _missMeans, _spreadMeans, _level) = ([.. PriceHours.Select(Mean)], [.. MissHours.Select(Mean)], [.. SpreadHours.Select(Mean)], Mean(24));

        int Ticks(double hours) => (int)Math.Round(hours / grid.Step.TotalHours);
        MovingMean Mean(double hours) => MovingMean.Over(TimeSpan.FromHours(hours), grid.Step);
    }

    /// <summary>Fills the inputs for a tick, and returns the scale, per MWh, in which the networks answer.</summary>
    public double Next(in MarketTick tick, Span<float> inputs)
    {
        _outlook.Advance(tick);
        double expected = _outlook.PriceAt(tick.Index);
        _price = tick.IsGap ? _price : tick.Price;
        double price = double.IsNaN(_price) ? expected : _price;
        double scale = _scaleFloorPerMwh + (0.6 * _level.Add(Math.Abs(expected)));
        _hour.Add(price);
        _sixHours.Add(price);

        Row row = new(inputs, 1 / scale);
        foreach (int lag in _lags)
        {
            row.AddPrice(_sixHours.Ago(lag));
        }

        row.AddMeans(_priceMeans, price);
        row.AddMeans(_missMeans, Math.Abs(price - expected));
        row.AddMeans(_spreadMeans, price - expected);
        foreach (double share in (ReadOnlySpan<double>)[0, 0.5, 1])
        {
            row.AddPrice(_hour.Quantile(share));
            row.AddPrice(_sixHours.Quantile(share));
        }

        foreach (int ahead in _outlookTicks)
        {
            row.AddPrice(_outlook.PriceAt(tick.Index + ahead));
        }

        ReadOnlySpan<double> planned = _outlook.CurveAfter(tick.Index + _leadTicks);
        foreach (int segment in (ReadOnlySpan<int>)[0, 5, 11, 17, 23])
        {
            row.AddPrice(planned[segment]);
        }

        row.AddPrice(_scaleFloorPerMwh);
        (double sine, double cosine) = double.SinCosPi(tick.Calendar.HourOfDay(tick.Index) / 12);
        row.Add(sine);
        row.Add(cosine);
        row.Add(2 * sine * cosine);
        row.Add((cosine * cosine) - (sine * sine));
        row.Add(tick.Day.Date.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday ? 1 : 0);
        row.Finish();
        return scale;
    }

    public void Sync(StateCodec codec)
    {
        _outlook.Sync(codec);
        _hour.Sync(codec);
        _sixHours.Sync(codec);
        codec.Sync(_priceMeans.AsSpan());
        codec.Sync(_missMeans.AsSpan());
        codec.Sync(_spreadMeans.AsSpan());
        codec.Sync(ref _level);
        codec.Sync(ref _price);
    }

    private ref struct Row(Span<float> inputs, double perPrice)
    {
        private readonly Span<float> _inputs = inputs;
        private int _count;

        public void Add(double value) => _inputs[_count++] = (float)value;

        public void AddPrice(double price) => Add(price * perPrice);

        public void AddMeans(MovingMean[] means, double value)
        {
            foreach (ref MovingMean mean in means.AsSpan())
            {
                AddPrice(mean.Add(value));
            }
        }

        // x / (1 + x²/4)^(3/8) tames spikes much as asinh does, but needs only square roots, which every machine rounds alike.
        public readonly void Finish()
        {
            _inputs[_count..].Clear();
            foreach (ref Vector<float> values in MemoryMarshal.Cast<float, Vector<float>>(_inputs))
            {
                Vector<float> quarter = Vector.SquareRoot(Vector.SquareRoot(Vector<float>.One + (0.25f * values * values)));
                values /= quarter * Vector.SquareRoot(quarter);
            }
        }
    }
}
