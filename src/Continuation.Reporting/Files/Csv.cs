using System.Globalization;
using nietras.SeparatedValues;

namespace Continuation.Reporting.Files;

/// <summary>A cell of a table. A number is written with every digit; a missing or non-finite one leaves the cell empty.</summary>
internal readonly struct CsvCell
{
    private readonly string? text;

    private CsvCell(string? text) => this.text = text;

    public static implicit operator CsvCell(double? value) =>
        new(value is { } number && double.IsFinite(number) ? number.ToString(CultureInfo.InvariantCulture) : null);

    public static implicit operator CsvCell(bool value) => new(value ? "true" : "false");

    // A spreadsheet would run text that starts like a formula; an apostrophe keeps it text.
    public static implicit operator CsvCell(string? value) =>
        new(value is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? "'" + value : value);

    public override string ToString() => text ?? "";
}

/// <summary>Writes comma-separated tables, the same in every locale.</summary>
internal static class Csv
{
    /// <summary>Replaces the file atomically. Rows are taken one at a time, and each must be as long as the header.</summary>
    public static void Save(string path, IEnumerable<string> header, IEnumerable<CsvCell[]> rows)
    {
        // The header goes out as a row, so that a model's name may repeat that of a fixed column.
        AtomicFile.WriteText(path, output => WriteRows(output, rows.Prepend([.. header.Select(name => (CsvCell)name)])));
    }

    public static void WriteRows(TextWriter output, IEnumerable<CsvCell[]> rows)
    {
        using var writer = new Sep(',').Writer(options => options with { WriteHeader = false, Escape = true }).To(output, leaveOpen: true);
        foreach (CsvCell[] cells in rows)
        {
            using var row = writer.NewRow();
            for (int i = 0; i < cells.Length; i++)
                row[i].Set(cells[i].ToString());
        }
    }
}
