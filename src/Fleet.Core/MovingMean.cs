namespace Fleet.Core;

/// <summary>An exponential moving mean that starts as a plain mean, so that its first value carries no extra weight. It is stored field by field.</summary>
internal struct MovingMean(double weight)
{
    private readonly double _weight = weight;
    private double _count;

    public double Value { get; private set; }

    /// <summary>A mean whose values are on average half of <paramref name="span"/> old, like a plain mean over that span.</summary>
    public static MovingMean Over(TimeSpan span, TimeSpan step) => new(Math.Min(1, 2 / ((span / step) + 1)));

    public double Add(double value) => Value += (value - Value) * Math.Max(_weight, 1 / ++_count);
}
