using System.Text.RegularExpressions;
using Fleet.Markets.Tables;
using Fleet.Markets.Times;
using NodaTime;

namespace Fleet.Markets.Formats;

/// <summary>What the headings of people's own tables say about their columns.</summary>
internal static partial class Headings
{
    private static readonly string[] TimeWords =
    [
        "time", "date", "datetime", "timestamp", "stamp", "ts", "dt", "start", "end", "begin", "beginning", "ending", "from", "interval", "hour", "he", "utc", "gmt", "epoch", "unix",
        "mtu", "day", "zeit", "uhrzeit", "zeitpunkt", "zeitstempel", "datum", "stunde", "von", "fecha", "hora", "heure", "data", "ora", "tijd", "tid",
    ];

    private static readonly string[] PriceWords =
        ["price", "prices", "lmp", "lbmp", "rrp", "spp", "mcp", "smp", "preis", "strompreis", "prix", "precio", "prezzo", "preço", "prijs", "pris", "spotprice", "cena", "hinta"];

    private static readonly string[] LocationKeys =
    [
        "location", "locationname", "zone", "zonename", "node", "nodename", "pnode", "pnodename", "region", "regionid", "area", "pricearea", "biddingzone", "hub",
        "settlementpoint", "settlementpointname", "country",
    ];

    public static bool IsTime(string heading) => HasWord(heading, TimeWords);

    public static bool IsPrice(string heading) => HasWord(heading, PriceWords) || UnitFactor(heading) is not null;

    public static bool IsLocation(string heading) => LocationKeys.Contains(TableHeader.Normalise(heading));

    public static bool IsEnd(string heading) =>
        HasWord(heading, "end", "ending", "ends", "endtime", "enddate", "hourending", "intervalend", "periodend", "he", "until", "to", "bis", "ende", "fin") && !IsStart(heading);

    public static bool IsStart(string heading) => HasWord(heading, "start", "starting", "begin", "beginning", "hb", "from", "von");

    /// <summary>A time that is not the interval's own.</summary>
    public static bool IsBookkeeping(string heading) => HasWord(heading, "created", "updated", "modified", "published", "publish", "retrieved", "downloaded", "exported", "issued");

    public static bool IsOffset(string heading) => TableHeader.Normalise(heading) is "timezone" or "tz" or "offset" or "utcoffset";

    /// <summary>The zone that a heading names beyond doubt. EST and CET do not: people write them for summer time too.</summary>
    public static DateTimeZone? Zone(string heading) =>
        UtcOffset().Match(heading) is { Success: true } offset ? (StampText.TryParseOffset(offset.ValueSpan, out int minutes) ? DateTimeZone.ForOffset(Offset.FromSeconds(minutes * 60)) : null)
        : HasWord(heading, "bst") ? null
        : HasWord(heading, "utc", "gmt") ? DateTimeZone.Utc
        : ZoneName().Match(heading) is { Success: true } name && DateTimeZoneProviders.Tzdb.GetZoneOrNull(name.Value) is { } named ? named
        : HasWord(heading, "cet") && HasWord(heading, "cest") ? Zones.Named("Europe/Brussels")
        : HasWord(heading, "eet") && HasWord(heading, "eest") ? Zones.Named("Europe/Athens")
        : HasWord(heading, "wet") && HasWord(heading, "west") ? Zones.Named("Europe/Lisbon")
        : null;

    /// <summary>What turns the unit that the text names into a price per MWh, if it names one.</summary>
    public static double? UnitFactor(string text)
    {
        string[] words = TableHeader.Words(text);
        int at = Array.FindIndex(words, word => word is "kwh" or "mwh" or "mwhr");
        bool inCents = text.Contains('¢') || words.Take(at).Any(word => word is "c" or "ct" or "cts" or "cent" or "cents" or "p" or "pence" or "öre" or "øre" or "ore" or "rp" or "snt");
        bool isRate = at >= 0 && (inCents || text.AsSpan().ContainsAny("/$€£") || words.Contains("per") || Currencies.NamedIn(text) is not null || words.Any(PriceWords.Contains));
        return !isRate ? null : (words[at] == "kwh" ? 1000 : 1) / (inCents ? 100.0 : 1);
    }

    private static bool HasWord(string heading, params string[] words) => TableHeader.Words(heading).Any(words.Contains);

    [GeneratedRegex(@"(UTC|GMT) ?[+\-−]\d{1,4}(:\d\d)?", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex UtcOffset();

    [GeneratedRegex("[A-Z][A-Za-z]{1,12}/[A-Z][A-Za-z_/]{1,40}")]
    private static partial Regex ZoneName();
}
