namespace Dcvoc.Files.Export;

internal sealed record TableColumn(string Name, string Unit);

/// <summary>Takes rows one at a time, in constant memory. Nothing appears at the path before <see cref="Commit"/>.</summary>
internal interface ITableWriter : IDisposable
{
    /// <summary>One value for each column. The first is the time in seconds.</summary>
    void Write(ReadOnlySpan<double> row);

    void Commit();
}

internal static class TableWriter
{
    /// <summary>A writer of the format that the extension names. The trigger is on the rows' own time axis.</summary>
    public static ITableWriter Create(
        string path, IReadOnlyList<TableColumn> columns, double lineFrequencyHz, double triggerS = 0) =>
        Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".CSV" => new CsvWriter(path, columns),
            ".CFG" => new ComtradeWriter(path, columns, lineFrequencyHz, triggerS),
            ".MAT" => new MatWriter(path, columns),
            _ => throw new InputException($"{path}: the name must end in .csv, .cfg (COMTRADE) or .mat (MATLAB)."),
        };
}
