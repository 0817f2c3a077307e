using System.Globalization;
using System.Text.RegularExpressions;

namespace Dcvoc.Files.Recordings.Tables;

/// <summary>
/// Lays out a MAT-file as a table: its vectors and matrices of one length are the columns, and its scalars the settings.
/// </summary>
internal static partial class MatTable
{
    private const string Cure = "In MATLAB, put the samples in plain arrays and save those, as in "
        + "t = x.Time; v = x.Data; save('grid.mat', 't', 'v', '-v7').";

    public static Recording Read(string path, ProfileOptions options)
    {
        var file = new MatFile(path);
        MatArray[] arrays = [.. file.Numbers.Where(array => array.Rows > 1)];
        if (arrays.Length == 0)
        {
            throw new InputException($"{path}: it holds no array of real numbers"
                + (file.Unread.Count > 0 ? $", only {Quote.List(file.Unread)}" : "") + $". {Cure}");
        }

        int length = arrays.GroupBy(Length).MaxBy(group => group.Sum(array => (long)array.Rows * array.Columns))!.Key;
        MatArray[] used = [.. arrays.Where(array => Length(array) == length)];
        long width = used.Sum(array => (long)Math.Min(array.Rows, array.Columns));
        if (width > Recording.MaxChannels || length > Recording.MaxSamples || width * length > Recording.MaxValues)
        {
            throw new InputException($"{path}: it holds {width} signals of {length} samples. The limits are "
                + $"{Recording.MaxChannels} signals, {Recording.MaxSamples} samples and {Recording.MaxValues} values.");
        }

        Signal[] columns = TimeFirst([.. used.SelectMany(a => Columns(file, a))], length);
        string[] head =
        [
            .. file.Numbers.Where(array => array.Rows == 1).Select(array => (Name: array.Name.Split('.')[^1], array.Value))
                .Where(scalar => Settings.StatesTimeBase(scalar.Name)).Take(8).Select(s => $"# {s.Name} = {s.Value(0):E15}"),
            string.Join('\t', columns.Select(column => $"\"{column.Name.Replace('"', '\'')}\"")),
        ];

        // The empty cell at the end marks the separator, also in a table of one column.
        IEnumerable<string> rows = head.Concat(Enumerable.Range(0, length).Select(n =>
            string.Join('\t', columns.Select(column => column.Value(n).ToString(CultureInfo.InvariantCulture))) + '\t'));
        Recording recording = TableReader.Read(() => new LineReader(path, rows, head.Length), "MATLAB level 5", options);
        string[] left = [.. arrays.Except(used).Select(array => array.Name), .. file.Unread];
        if (left.Length > 0)
        {
            recording.Warnings.Add($"The arrays of {length} real samples are read. Left out: {Quote.List(left)}.");
        }

        return recording;
    }

    // Time runs along a matrix's longer side.
    private static int Length(MatArray array) => Math.Max(array.Rows, array.Columns);

    private static IEnumerable<Signal> Columns(MatFile file, MatArray array)
    {
        // Simulink's and dSPACE's structures hold a signal's name and unit beside its samples.
        string parent = array.Name[..(array.Name.LastIndexOf('.') + 1)];
        string? Beside(params string[] fields) => parent.Length > 0 && Samples().IsMatch(array.Name)
            ? fields.Select(field => file.Texts.GetValueOrDefault(parent + field))
                .FirstOrDefault(text => text?.Length > 0) : null;

        string name = Beside("label", "Name", "name") ?? Samples().Replace(array.Name, "");
        string unit = Beside("Unit", "unit", "Units", "units") is { } stated && Units.IsKnown(stated) ? $" [{stated}]" : "";
        int width = Math.Min(array.Rows, array.Columns);
        return Enumerable.Range(0, width).Select(k => new Signal(
            (width > 1 ? $"{name}({k + 1})" : name) + unit,
            n => array.Value(array.Rows >= array.Columns ? k * array.Rows + n : n * array.Rows + k)));
    }

    // Variables come in any order. Where none has a time's name, one that rises throughout goes first, as in a table.
    private static Signal[] TimeFirst(Signal[] columns, int length)
    {
        bool Rises(Func<int, double> value) =>
            value(length - 1) > value(0) && Enumerable.Range(1, length - 1).All(n => value(n) >= value(n - 1));

        int time = columns.Any(column => TimeAxis.IsTimeName(column.Name)) ? -1 : Array.FindIndex(columns, c => Rises(c.Value));
        return time <= 0 ? columns : [columns[time], .. columns[..time], .. columns[(time + 1)..]];
    }

    [GeneratedRegex(@"\.(values|data)$", RegexOptions.IgnoreCase)]
    private static partial Regex Samples();

    private sealed record Signal(string Name, Func<int, double> Value);
}
