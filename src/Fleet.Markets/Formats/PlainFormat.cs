using Fleet.Markets.Files;
using Fleet.Markets.Prices;
using Fleet.Markets.Tables;
using Fleet.Markets.Times;

namespace Fleet.Markets.Formats;

/// <summary>Any table with a time and a price.</summary>
internal static class PlainFormat
{
    public static void Read(TableReader table, PriceCollector prices)
    {
        PlainLayout layout = new(table, prices.Locations);
        string timeHeading = $"{layout.Name(layout.Date)} {layout.Name(layout.Time)}";
        string[] unitTexts = UnitTexts(table, layout);
        PriceTrack track = new(table.Source.File, $"{table.Source.Kind} table")
        {
            Clock = Headings.Zone(timeHeading) ?? table.Options.TimeZone,
            Mark = table.Options.Stamps ?? (Headings.IsEnd(layout.Name(layout.Time)) ? StampMark.End : StampMark.Start),
            Currency = unitTexts.Concat(layout.Cells(layout.Price).Take(1)).Select(Currencies.NamedIn).FirstOrDefault(code => code is not null),
        };
        if (table.Options.TimeZone is { } given && !given.Equals(track.Clock))
        {
            prices.Note($"The heading {Quoting.Quote(timeHeading.Trim())} names its own time zone, which was used in place of {given.Id}.");
        }

        if (table.Options.PriceColumn is null && prices.Locations.Picked is null && !Headings.IsPrice(layout.Name(layout.Price)))
        {
            prices.Note($"Column {table.ColumnName(layout.Price)} was read as the price.");
        }

        double factor = table.Options.UnitFactor ?? UnitFactor(unitTexts, prices);
        bool countsTo24 = ReadRows(table, layout, track, prices, factor);
        if (table.Options.Stamps is null && track.Mark == StampMark.Start && !Headings.IsStart(timeHeading) && layout.End < 0)
        {
            QuestionStarts(track, countsTo24, prices);
        }

        prices.Add(track);
    }

    /// <summary>Where a unit or currency may be named, nearest first: the heading, a column of units, a row of units, the titles.</summary>
    private static string[] UnitTexts(TableReader table, PlainLayout layout) =>
    [
        layout.Name(layout.Price),
        .. table.Header.Keys.Index().Where(key => key.Item is "unit" or "units" or "einheit" or "currency").SelectMany(key => layout.Cells(key.Index).Take(1)),
        .. table.Sample.Take(1).Select(row => row.ElementAtOrDefault(layout.Price) ?? ""),
        .. table.Titles.SelectMany(row => row),
    ];

    private static double UnitFactor(string[] texts, PriceCollector prices)
    {
        string? named = Array.Find(texts, text => Headings.UnitFactor(text) is not null);
        double factor = named is null ? 1 : Headings.UnitFactor(named)!.Value;
        if (factor != 1)
        {
            prices.Note($"Prices in {Quoting.Quote(named)} were turned into prices per MWh.");
        }

        return factor;
    }

    /// <summary>Returns whether a midnight was written as 24.</summary>
    private static bool ReadRows(TableReader table, PlainLayout layout, PriceTrack track, PriceCollector prices, double factor)
    {
        RowStamps starts = new(table, layout.Date, layout.Time);
        RowStamps? ends = layout.End < 0 ? null : new(table, layout.Date, layout.End);
        DataRows rows = new(table, starts, layout.Price, prices);
        bool countsTo24 = false;
        while (rows.Read(out Stamp stamp))
        {
            if (layout.Location >= 0 && !prices.Locations.Wants(table.Cell(layout.Location)))
            {
                continue;
            }

            TimeSpan? length = ends is null ? starts.RangeLength(stamp) : RowStamps.Between(stamp, ends.Read());
            if (layout.Offset >= 0 && stamp.Hint != ClockHint.Offset && track.Clock != NodaTime.DateTimeZone.Utc)
            {
                stamp = StampText.TryParseOffset(table.Cell(layout.Offset), out int minutes) ? stamp.AtOffset(minutes) : throw table.Error($"{Quoting.Quote(table.Cell(layout.Offset))} is not a UTC offset.");
            }

            countsTo24 |= stamp.WallTicks % TimeSpan.TicksPerDay == 0 && (layout.Date >= 0 ? table.Cell(layout.Time).StartsWith("24") : table.Cell(layout.Time).IndexOf("24:00") > 0);
            double price = table.Number(layout.Price, table.Cell(layout.Price));

            // In decimal, 0.0312 per kWh is exactly 31.2 per MWh.
            track.Add(stamp, factor == 1 || !(Math.Abs(price) < 1e12) ? price : (double)((decimal)price * (decimal)factor), table.Line, length);
        }

        return countsTo24;
    }

    /// <summary>Whole days stamped from one step past midnight to midnight are nearly always stamped at their ends.</summary>
    private static void QuestionStarts(PriceTrack track, bool countsTo24, PriceCollector prices)
    {
        if (track.Stamps is not [var first, var second, .., var last])
        {
            return;
        }

        long step = Math.Abs(second.WallTicks - first.WallTicks);
        (long earliest, long latest) = (Math.Min(first.WallTicks, last.WallTicks), Math.Max(first.WallTicks, last.WallTicks));
        if (step > 0 && earliest % TimeSpan.TicksPerDay == step && latest % TimeSpan.TicksPerDay == 0)
        {
            string fix = $"Set {ReadOptions.Name("stamps")} to end, or to start if they do begin them.";
            prices.Note(countsTo24
                ? throw track.File.Error($"the times run up to 24:00, so they seem to end their intervals. {fix}")
                : $"{track.File.Name}: the times were read as the starts of their intervals, but they run from just after midnight to midnight, as ends do. {fix}");
        }
    }
}
