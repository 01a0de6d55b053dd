using Fleet.Markets.Files;
using Fleet.Markets.Prices;
using Fleet.Markets.Tables;

namespace Fleet.Markets.Formats;

/// <summary>Tells a price file's format by its content, and reads it.</summary>
internal static class PriceFiles
{
    public static void Read(InputFile packed, PriceCollector prices, CancellationToken cancellation = default)
    {
        foreach (InputFile file in Archives.Unpack(packed))
        {
            cancellation.ThrowIfCancellationRequested();
            ReadTables(file, prices);
        }
    }

    private static void ReadTables(InputFile file, PriceCollector prices)
    {
        bool found = false;
        foreach (IEnumerable<TableSource> ways in TableSource.In(file, prices.Options))
        {
            using TableReader? table = TableReader.Find(ways, prices.Options, PlainLayout.FindHeader);
            if (table is not null)
            {
                found = true;
                PlainFormat.Read(table, prices);
                foreach (string note in table.Notes)
                {
                    prices.Note(note);
                }
            }
        }

        if (!found)
        {
            throw file.Error("no table of times and prices was found. The simplest is a header time,price over rows like 2024-01-31T17:05:00-05:00,31.20.");
        }
    }
}
