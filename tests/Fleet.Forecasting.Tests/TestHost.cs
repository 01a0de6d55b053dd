using System.Collections.Concurrent;

namespace Fleet.Forecasting.Tests;

/// <summary>A host whose cache, files and warnings are in memory.</summary>
internal sealed class TestHost : IForecastHost
{
    public const string OnnxFile = "tiny.onnx";

    private readonly ConcurrentDictionary<object, Lazy<object>> _computed = new();

    public Dictionary<string, byte[]> Cache { get; init; } = [];

    public CurveTable? Curves { get; init; }

    public Dictionary<string, byte[]> Files { get; } = new() { [OnnxFile] = TinyOnnx.MeanPrice.ToBytes() };

    public List<string> Warnings { get; } = [];

    public bool Trained { get; private set; }

    public CancellationToken Cancellation => CancellationToken.None;

    public T Once<T>(object key, Func<T> compute)
        where T : class => (T)_computed.GetOrAdd(key, _ => new Lazy<object>(compute)).Value;

    public CurveTable ReadCurves(ForecasterSettings settings) => Curves!;

    public byte[] ReadFile(string path, int maxBytes) => Files[path];

    public byte[]? FindModel(string hash) => Cache.GetValueOrDefault(hash);

    public void KeepModel(string hash, byte[] model) => Cache[hash] = model;

    public void ReportTraining(double share) => Trained = true;

    public void Warn(string message) => Warnings.Add(message);
}
