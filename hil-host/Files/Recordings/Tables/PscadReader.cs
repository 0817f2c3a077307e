using System.Text;
using System.Text.RegularExpressions;

namespace Dcvoc.Files.Recordings.Tables;

/// <summary>
/// PSCAD's output: NAME.inf lists the channels, and NAME_01.out, NAME_02.out ... hold time and ten of them each.
/// </summary>
internal static partial class PscadReader
{
    private const int ChannelsPerFile = 10;

    /// <summary>The .inf that describes an .out file, if it is there.</summary>
    public static string? IndexOf(string outPath) =>
        InputFile.Beside(outPath, PartNumber().Replace(Path.GetFileNameWithoutExtension(outPath), "") + ".inf");

    public static Recording Read(string path, Encoding? legacy)
    {
        Channel[] channels = [.. TextFile.Read(path, legacy).Split('\n')
            .Where(line => line.TrimStart().StartsWith("PGB(", StringComparison.Ordinal))
            .Take(Recording.MaxChannels + 1).Select((line, i) => new Channel(i + 1, Field(line, "Desc"), Field(line, "Units")))];
        var recording = new Recording(path, "PSCAD", channels);
        if (channels.Length is 0 or > Recording.MaxChannels)
        {
            throw recording.Error(
                $"a PSCAD .inf lists 1 to {Recording.MaxChannels} channels as PGB(n) lines. For COMTRADE, give the .cfg.");
        }

        var parts = new List<LineReader>();
        try
        {
            for (int part = 1; (part - 1) * ChannelsPerFile < channels.Length; part++)
            {
                string stem = Path.GetFileNameWithoutExtension(path), name = $"{stem}_{part:00}.out";
                string file = InputFile.Beside(path, name) ?? (part == 1 ? InputFile.WithExtension(path, ".out") : null)
                    ?? throw recording.Error($"it lists {channels.Length} channels, but {name} is not beside it.");
                parts.Add(new LineReader(file, legacy));
            }

            Recording.CheckSize(parts[0], 1, channels.Length, Math.Min(ChannelsPerFile, channels.Length));
            ReadRows(recording, parts);
        }
        finally
        {
            parts.ForEach(part => part.Dispose());
        }

        return recording;
    }

    private static void ReadRows(Recording recording, List<LineReader> parts)
    {
        var numbers = new NumberReader();
        double[] values = new double[recording.Channels.Count], times = new double[parts.Count];
        while (true)
        {
            int whole = 0;
            for (int p = 0; p < parts.Count; p++)
            {
                Span<double> own =
                    values.AsSpan(p * ChannelsPerFile, Math.Min(ChannelsPerFile, values.Length - p * ChannelsPerFile));
                whole += NextRow(parts[p], numbers, recording, own, out times[p]) ? 1 : 0;
            }

            if (whole < parts.Count)
            {
                recording.Warnings.AddRange(whole == 0
                    ? [] : [$"The .out files differ in length; {recording.Samples} rows are used."]);
                return;
            }

            if (Array.FindIndex(times, time => time != times[0]) is var odd and >= 0)
            {
                throw parts[odd].Error(
                    $"the time is {times[odd]}, but {times[0]} in the first file. They are from different runs.");
            }

            recording.AddTime(times[0]);
            if (recording.Samples > 1 && recording.DurationS < recording.Times[recording.Samples - 2])
            {
                throw parts[0].Error("time goes backwards.");
            }

            for (int i = 0; i < values.Length; i++)
            {
                recording.Channels[i].Add(values[i]);
            }
        }
    }

    private static bool NextRow(LineReader lines, NumberReader numbers, Recording recording, Span<double> values, out double time)
    {
        time = 0;
        while (lines.Next(out ReadOnlySpan<char> line))
        {
            int count = 0;
            bool valid = true;
            foreach (ReadOnlySpan<char> cell in new Cells(line, ' '))
            {
                CellKind kind = numbers.Read(cell, out double value);
                valid &= kind == CellKind.Number || (kind == CellKind.Missing && count > 0);
                (count == 0 || count > values.Length ? ref time : ref values[count - 1]) = value;
                count++;
            }

            if (valid && count == values.Length + 1)
            {
                return true;
            }

            // The first line is the case's title, and the last may be cut where a run was stopped.
            if (lines.Number > 1 && lines.Terminated)
            {
                throw lines.Error($"expected the time and {values.Length} numbers.");
            }

            recording.Warnings.AddRange(lines.Number == 1 ? [] : [$"The last line of {Path.GetFileName(lines.Path)} is cut."]);
        }

        return false;
    }

    private static string Field(string line, string key)
    {
        string[] halves = line.Split($"{key}=\"", 2);
        return halves.Length == 2 ? halves[1].Split('"')[0] : "";
    }

    [GeneratedRegex("_[0-9]{2,3}$")]
    private static partial Regex PartNumber();
}
