using Fleet.Markets.Files;

namespace Fleet.Markets.Tables;

/// <summary>One way to take rows from a file: a sheet of a workbook, or text split at one separator.</summary>
/// <param name="Kind">Such as CSV.</param>
/// <param name="PrefersPoint">Whether 1.234 is a fraction unless the table shows decimal commas.</param>
/// <param name="Open">Starts from the first row, and is given somewhere to put notes for the user.</param>
internal sealed record TableSource(InputFile File, string Kind, bool PrefersPoint, Func<Action<string>, IRowSource> Open)
{
    /// <summary>Each table of an unpacked file, as the ways in which it might be read, likeliest first.</summary>
    public static IEnumerable<IEnumerable<TableSource>> In(InputFile file, ReadOptions options)
    {
        if (file.Head.IsEmpty)
        {
            throw file.Error("the file is empty.");
        }

        string head = TextFile.Head(file, options.Encoding);
        return [DelimitedRows.LikelySeparators(head).Select(separator => Delimited(file, options, separator))];
    }

    private static TableSource Delimited(InputFile file, ReadOptions options, char separator) =>
        new(file, separator == '\t' ? "TSV" : "CSV", PrefersPoint: separator == ',', note => new DelimitedRows(file, OpenText(file, options, note), separator));

    private static TextReader OpenText(InputFile file, ReadOptions options, Action<string> note) => TextFile.Open(file, options.Encoding, () =>
        note($"{file.Name} is not UTF-8, and was read as Windows-1252. If names look wrong, save it as UTF-8 or set {ReadOptions.Name("encoding")}."));
}
