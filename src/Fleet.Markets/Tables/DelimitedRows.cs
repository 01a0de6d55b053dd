using Fleet.Markets.Files;
using nietras.SeparatedValues;

namespace Fleet.Markets.Tables;

/// <summary>The rows of a CSV or TSV file.</summary>
internal sealed class DelimitedRows : IRowSource
{
    private readonly InputFile _file;
    private readonly GuardedText _text;
    private readonly char _separator;
    private SepReader? _reader;

    public DelimitedRows(InputFile file, TextReader text, char separator) => (_file, _text, _separator) = (file, new GuardedText(file, text), separator);

    public int Line { get; private set; }

    public int CellCount { get; private set; }

    /// <summary>The separators that the text may use, likeliest first: the one that splits most lines into equally many cells.</summary>
    public static IEnumerable<char> LikelySeparators(string head)
    {
        string[] lines = head.Split(['\r', '\n'], 32, StringSplitOptions.RemoveEmptyEntries);

        // The comma is last among equals, since it is also a decimal mark.
        return "\t;|,".Select(separator => (Separator: separator, Lines: head.Contains(separator) ? LinesThatAgree(lines, separator) : 0))
            .Where(candidate => candidate.Lines > 0 || candidate.Separator == ',')
            .OrderByDescending(candidate => candidate.Lines)
            .Select(candidate => candidate.Separator);
    }

    public ReadOnlySpan<char> Cell(int column)
    {
        ReadOnlySpan<char> cell = _reader!.Current[column].Span.Trim();
        if (cell is ['=', '"', .., '"'])
        {
            // How exports stop Excel from reinterpreting a cell.
            cell = cell[1..];
        }

        if (cell is not ['"', .. var quoted, '"'])
        {
            return cell;
        }

        return (quoted.Contains('"') ? quoted.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : quoted).Trim();
    }

    public bool Read()
    {
        try
        {
            _reader ??= new SepReaderOptions(new Sep(_separator)) { HasHeader = false, DisableColCountCheck = true }.From(_text);
            if (!_reader.MoveNext())
            {
                return false;
            }
        }
        catch (NotSupportedException)
        {
            throw _file.Error(Line + 1, "a quotation mark is never closed.");
        }

        SepReader.Row row = _reader.Current;
        (Line, CellCount) = (row.LineNumberFrom, row.ColCount);
        if (CellCount > InputLimits.Columns)
        {
            throw _file.Error(Line, $"the row has more than the limit of {InputLimits.Columns} columns.");
        }

        if (row.LineNumberToExcl - Line > 1)
        {
            RefuseStrayQuote(row);
        }

        return true;
    }

    public void Dispose()
    {
        _reader?.Dispose();
        _text.Dispose();
    }

    private static int LinesThatAgree(string[] lines, char separator)
    {
        int[] counts = [.. lines.Select(line => CountOutsideQuotes(line, separator))];
        return counts.Max(count => count == 0 ? 0 : counts.AsSpan().Count(count));
    }

    private static int CountOutsideQuotes(string line, char separator)
    {
        int count = 0;
        bool quoted = false;
        foreach (char letter in line)
        {
            quoted ^= letter == '"';
            count += !quoted && letter == separator ? 1 : 0;
        }

        return count;
    }

    // A lone quotation mark would swallow the rows after it.
    private void RefuseStrayQuote(SepReader.Row row)
    {
        for (int column = 0; column < row.ColCount; column++)
        {
            ReadOnlySpan<char> cell = row[column].Span;
            if (cell.ContainsAny('\r', '\n') && (cell.Trim() is not ['"', .. var inside, '"'] || inside.Count('"') != 2 * inside.Count("\"\"")))
            {
                throw _file.Error(Line, "a quotation mark is never closed. Put the cell in quotes and double the mark inside it.");
            }
        }
    }

    /// <summary>Refuses binary data and endless lines, and blanks the invisible marks that editors and joined files leave.</summary>
    private sealed class GuardedText(InputFile file, TextReader inner) : TextReader
    {
        private int _lineLength;

        public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

        public override int Read(Span<char> buffer)
        {
            Span<char> text = buffer[..inner.Read(buffer[..Math.Min(buffer.Length, 1 << 16)])];
            int firstBreak = text.IndexOfAny('\r', '\n');
            _lineLength += firstBreak < 0 ? text.Length : firstBreak;
            if (_lineLength > InputLimits.LineCharacters)
            {
                throw file.Error($"a line is longer than the limit of {InputLimits.LineCharacters} characters, so this is not a table.");
            }

            _lineLength = firstBreak < 0 ? _lineLength : text.Length - 1 - text.LastIndexOfAny('\r', '\n');
            for (Span<char> rest = text; rest.IndexOfAny("\0\uFEFF\u200B\u001A") is >= 0 and int at; rest = rest[(at + 1)..])
            {
                rest[at] = rest[at] != '\0' ? ' ' : throw file.Error("the file is damaged, or is not text or any other kind of table that Fleet reads.");
            }

            return text.Length;
        }

        protected override void Dispose(bool disposing)
        {
            if (disposing)
            {
                inner.Dispose();
            }

            base.Dispose(disposing);
        }
    }
}
