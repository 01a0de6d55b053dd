using Fleet.Core;
using Fleet.Markets.Files;
using Fleet.Markets.Formats;
using Fleet.Markets.Synthetic;

namespace Fleet.Markets.Prices;

/// <summary>The one way in which prices are loaded, from files, a market or the synthetic market.</summary>
internal static class PriceLoader
{
    public static async Task<LoadedPrices> LoadAsync(PriceSource source, PriceRequest request, CancellationToken cancellation = default)
    {
        if (request.Step is { } step && (step < TimeSpan.FromSeconds(1) || step.Ticks % TimeSpan.TicksPerSecond != 0))
        {
            throw new BadInputException("The step must be a whole number of seconds, such as 5m or 1h.");
        }

        if ((source.Source is null) == (source.Files.Count == 0))
        {
            throw new BadInputException("Prices need either files or a source, and not both.");
        }

        return source.Source switch
        {
            null => await Task.Run(() => LoadFiles(source, request, cancellation), cancellation),
            PriceSource.Synthetic => await Task.Run(() => new SyntheticMarket(request.Seed, request.ZoneName, request.TimeZone).Load(request), cancellation),
            _ => throw new BadInputException($"{Quoting.Quote(source.Source)} is not a source of prices. Use {PriceSource.Synthetic}, or files."),
        };
    }

    /// <summary>Reads the files without yet insisting on one location.</summary>
    public static (PriceCollector Prices, string Name) Collect(PriceSource source, PriceRequest request, CancellationToken cancellation)
    {
        IReadOnlyList<string> paths = FilePatterns.Expand(source.Files, source.BaseFolder);
        PriceCollector prices = new(source.Location, request.Kind, source.Options);
        foreach ((int index, string path) in paths.Index())
        {
            request.Progress?.Report(new LoadProgress("Reading prices", index, paths.Count));
            PriceFiles.Read(InputFile.FromPath(path), prices, cancellation);
        }

        request.Progress?.Report(new LoadProgress("Reading prices", paths.Count, paths.Count));
        return (prices, paths.Count == 1 ? paths[0] : $"{paths[0]} and {paths.Count - 1} more");
    }

    private static LoadedPrices LoadFiles(PriceSource source, PriceRequest request, CancellationToken cancellation)
    {
        (PriceCollector prices, string name) = Collect(source, request, cancellation);
        prices.Locations.Check(name);
        return prices.Build(name, request.Step, request.GridOrigin);
    }
}
