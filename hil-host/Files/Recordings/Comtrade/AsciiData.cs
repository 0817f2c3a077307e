using System.Globalization;

namespace Dcvoc.Files.Recordings.Comtrade;

/// <summary>COMTRADE data as text: sample number, timestamp, analog counts, status bits.</summary>
internal static class AsciiData
{
    public static void Read(LineReader lines, ComtradeConfig config, SampleSink samples)
    {
        double[] record = new double[2 + config.Analogs.Length];
        int expected = record.Length + config.Digitals;
        if (config.Samples == 0)
        {
            Recording.CheckSize(lines, lines.Number, config.Analogs.Length);
        }

        while (lines.Next(out ReadOnlySpan<char> line))
        {
            if (line.Contains('\0'))
            {
                throw lines.Error("the configuration says ASCII, but the data is binary.");
            }

            if (line.TrimStart(", \t").IsEmpty)
            {
                continue;
            }

            int fields = line.Count(',') + 1, filled = line.TrimEnd(", \t").Count(',') + 1;
            if (fields < expected || filled > expected)
            {
                InputException error =
                    lines.Error($"{fields} fields, but the configuration calls for {expected}, separated by commas.");
                if (filled > expected || samples.Count == 0 || lines.Next(out _))
                {
                    throw error;
                }

                samples.Warn($"The last line is not a whole record ({fields} of {expected} fields) and is left out.");
                return;
            }

            for (int i = 0; i < record.Length; i++)
            {
                int end = line.IndexOf(',');
                record[i] = Parse(lines, (end < 0 ? line : line[..end]).Trim(" \t\""));
                record[i] = i >= 2 && MarksMissing(record[i], config.Analogs[i - 2], config.Revision) ? double.NaN : record[i];
                line = line[(end + 1)..];
            }

            samples.Add(record[0], record[1], record.AsSpan(2));
        }
    }

    private static double Parse(LineReader lines, ReadOnlySpan<char> field) =>
        long.TryParse(field, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long whole) ? whole
        : field.IsEmpty ? double.NaN
        : double.TryParse(field, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value
        : throw lines.Error($"{Quote.Text(field)} is not a number.");

    // The marker is 999999 in 1991, 99999 in 1999 and an empty field in 2013. Writers mix them up, so either number also
    // counts as a marker where it lies outside the channel's declared range.
    private static bool MarksMissing(double raw, AnalogScale scale, int revision) => raw switch
    {
        999999 => revision == 1991 || !(raw <= scale.RawMax),
        99999 => revision is > 1991 and < 2013 || !(raw < scale.RawMax),
        _ => false,
    };
}
