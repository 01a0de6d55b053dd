using System.Collections.Concurrent;

namespace Fleet.Forecasting.Tests;

/// <summary>A host whose cache, files and warnings are in memory.</summary>
internal sealed class TestHost : IForecastHost
{
    private readonly ConcurrentDictionary<object, Lazy<object>> _computed = new();

    public Dictionary<string, byte[]> Cache { get; init; } = [];

    public CurveTable? Curves { get; init; }

    public List<string> Warnings { get; } = [];

    public bool Trained { get; private set; }

    public CancellationToken Cancellation => CancellationToken.None;

    public T Once<T>(object key, Func<T> compute)
        where T : class => (T)_computed.GetOrAdd(key, _ => new Lazy<object>(compute)).Value;

    public CurveTable ReadCurves(ForecasterSettings settings) => Curves!;

    public byte[]? FindModel(string hash) => Cache.GetValueOrDefault(hash);

    public void KeepModel(string hash, byte[] model) => Cache[hash] = model;

    public void ReportTraining(double share) => Trained = true;

    public void Warn(string message) => Warnings.Add(message);
}
