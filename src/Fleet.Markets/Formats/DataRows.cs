using Fleet.Markets.Files;
using Fleet.Markets.Prices;
using Fleet.Markets.Tables;
using Fleet.Markets.Times;

namespace Fleet.Markets.Formats;

/// <summary>The rows of a price table that have a time. Comments, a row of units above them and totals below them are passed over.</summary>
internal sealed class DataRows(TableReader table, RowStamps stamps, int priceColumn, PriceCollector prices)
{
    private const int MaxFooterRows = 20;
    private bool _started;

    public bool Read(out Stamp stamp)
    {
        stamp = default;
        return table.Read() && (TryReadCurrent(out stamp) || SkipWords(out stamp));
    }

    /// <summary>For a caller that moves the table itself. False once the current row proves to begin the footer.</summary>
    public bool ReadCurrent(out Stamp stamp) => TryReadCurrent(out stamp) || SkipWords(out stamp);

    private bool TryReadCurrent(out Stamp stamp)
    {
        bool isData = stamps.TryRead(out stamp) && table.Cell(0) is not ['#', ..];
        _started |= isData;
        return isData;
    }

    private bool SkipWords(out Stamp stamp)
    {
        Exception? fault = null;
        (int line, string text, int count) = (0, "", 0);
        do
        {
            if (table.Cell(0) is ['#', not '#', ..] or ['#'])
            {
                continue;
            }

            bool hasPrice = NumberText.IsNumber(table.Cell(priceColumn));
            if (stamps.TryRead(out stamp))
            {
                return fault is null ? _started = true : throw fault;
            }

            if (stamps.Text is [>= '0' and <= '9' or '#', ..] || (hasPrice && (!_started || (stamps.Text.IsEmpty && table.Cell(0).IsEmpty))) || ++count > MaxFooterRows)
            {
                throw fault ?? stamps.NotAStamp();
            }

            if (_started && fault is null)
            {
                (fault, line, text) = (stamps.NotAStamp(), table.Line, table.Text(0));
            }
        }
        while (table.Read());

        if (fault is not null)
        {
            prices.Note($"{table.Source.File.Name}: the rows from line {line} ({Quoting.Quote(text)}) have no time, and were left out.");
        }

        stamp = default;
        return false;
    }
}
