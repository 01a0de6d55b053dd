namespace Fleet.Core.Shadows;

/// <summary>The ways of treating a forecast among which cc-auto chooses, each a curve that is brought up to date every tick.</summary>
internal sealed class Treatments : IStateful
{
    private static readonly double[] SmoothingPerFiveMinutes = [1, 0.2, 0.03, 0.004];

    private readonly int _segments;
    private readonly double[] _weights;
    private readonly double[] _curves;
    private long _ticks;

    public Treatments(TimeSpan step, int segments)
    {
        _segments = segments;
        _weights = [.. SmoothingPerFiveMinutes.Select(weight => 1 - Math.Pow(1 - weight, step.TotalMinutes / 5))];
        _curves = new double[Count * segments];
    }

    public static int Count => SmoothingPerFiveMinutes.Length;

    /// <summary>Every treatment's curve, one after another.</summary>
    public ReadOnlySpan<double> All => _curves;

    public ReadOnlySpan<double> this[int treatment] => _curves.AsSpan(treatment * _segments, _segments);

    public void Update(ReadOnlySpan<double> issued)
    {
        _ticks++;
        for (int copy = 0; copy < _weights.Length; copy++)
        {
            double weight = Math.Max(_weights[copy], 1.0 / _ticks);
            Span<double> curve = _curves.AsSpan(copy * _segments, _segments);
            for (int segment = 0; segment < curve.Length; segment++)
            {
                curve[segment] = ((1 - weight) * curve[segment]) + (weight * issued[segment]);
            }
        }
    }

    public void Sync(StateCodec codec)
    {
        codec.Sync(_curves.AsSpan());
        codec.Sync(ref _ticks);
    }
}
