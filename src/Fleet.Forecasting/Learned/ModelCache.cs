using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Fleet.Core;
using Fleet.Core.Prices;
using Fleet.Core.Ticks;
using Fleet.Core.Time;

namespace Fleet.Forecasting.Learned;

/// <summary>Trains a model only once for the same data and settings.</summary>
internal static class ModelCache
{
    /// <summary>Raise this with any change to how a model is trained that the recipe does not show.</summary>
    private const int TrainingVersion = 1;

    public static LearnedModel FindOrTrain(ForecastContext context)
    {
        Period train = context.Settings.Train ?? throw new InvalidOperationException("A learned forecaster needs a training period.");
        ForecastContext past = context.During(train);
        string hash = Hash(past);
        return context.Host.Once(hash, () =>
        {
            if (Read(context.Host.FindModel(hash)) is not { } model)
            {
                model = Training.Run(past, train, Recipe.Default);
                context.Host.KeepModel(hash, Sealed(StoredJson.Write(model)));
            }

            return model;
        });
    }

    private static string Hash(ForecastContext past)
    {
        using IncrementalHash hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(StoredJson.Write(new { TrainingVersion, Features.Version, Recipe.Default, past.Target, past.Seed, past.Settings.Train }));
        TickGrid grid = past.Target.Grid;
        int before = grid.TicksIn(MarketHistory.WarmUp + DayAheadWindow.Memory);
        foreach (PriceSeries? series in (ReadOnlySpan<PriceSeries?>)[past.Market.RealTime, past.Market.DayAhead])
        {
            hash.AppendData(series is null ? [] : MemoryMarshal.AsBytes(series.Window(grid.TimeAt(-before), before + (int)grid.EndTick!.Value).Prices.Span));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    // A damaged weight would still parse, so each entry ends with its own digest.
    private static byte[] Sealed(byte[] json) => [.. json, .. SHA256.HashData(json)];

    private static LearnedModel? Read(byte[]? entry) =>
        entry is { Length: > SHA256.HashSizeInBytes } && entry[..^SHA256.HashSizeInBytes] is var json && Sealed(json).AsSpan().SequenceEqual(entry)
            ? StoredJson.Read<LearnedModel>(json)
            : null;
}
