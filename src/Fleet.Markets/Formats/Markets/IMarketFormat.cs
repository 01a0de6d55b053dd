using Fleet.Markets.Prices;
using Fleet.Markets.Tables;

namespace Fleet.Markets.Formats.Markets;

/// <summary>A table that a market publishes. A new one needs a line in <see cref="PriceFiles"/>.</summary>
internal interface IMarketFormat
{
    bool Recognises(TableHeader header);

    void Read(TableReader table, PriceCollector prices);
}
