using Fleet.Core;
using Fleet.Markets.Downloads.Services;
using Fleet.Markets.Files;

namespace Fleet.Markets.Downloads;

internal static class MarketServices
{
    public static IReadOnlyList<MarketService> All { get; } =
    [
        new NyisoService(),
        new CaisoService(),
        new ErcotService(),
        new AemoService(),
        new EntsoeService(),
    ];

    public static MarketService Find(string key) =>
        All.FirstOrDefault(service => service.Key.Equals(key.Replace("-", "", StringComparison.Ordinal), StringComparison.OrdinalIgnoreCase))
        ?? throw new BadInputException($"{Quoting.Quote(key)} is not a market that Fleet downloads. Use one of: {string.Join(", ", All.Select(service => service.Key))}.");
}
