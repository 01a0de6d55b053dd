namespace Fleet.Markets.Files;

/// <summary>Puts a file's text into a message: short, on one line, and with nothing that a terminal would obey.</summary>
internal static class Quoting
{
    public static string Quote(ReadOnlySpan<char> text) => $"'{Printable(text, 60)}'";

    public static string Printable(ReadOnlySpan<char> text, int maxLength = 200)
    {
        string kept = text.Length > maxLength ? $"{text[..maxLength]}…" : text.ToString();
        return string.Concat(kept.Select(letter => char.IsControl(letter) ? ' ' : letter));
    }

    public static string List(IReadOnlyCollection<string> items, int maxItems = 40) =>
        string.Join(", ", items.Take(maxItems).Select(item => Printable(item, 60))) + (items.Count > maxItems ? $" and {items.Count - maxItems} more" : "");
}
