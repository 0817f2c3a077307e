using Dcvoc.Files.Export;

namespace Dcvoc.Host.Instruments;

internal sealed record CaptureChannel(string Name, string Unit, float[] Values);

/// <summary>Evenly spaced samples around an event. Time 0 is the sample at <see cref="TriggerIndex"/>.</summary>
internal sealed record Capture(string Cause, double StepS, int TriggerIndex, double NominalHz, CaptureChannel[] Channels)
{
    public int Samples => Channels[0].Values.Length;

    public static TableColumn[] Columns(IEnumerable<CaptureChannel> channels) =>
        [new("t_s", "s"), .. channels.Select(c => new TableColumn($"{c.Name}_{c.Unit.ToLowerInvariant()}", c.Unit))];

    /// <summary>Writes the format that the extension names.</summary>
    public void Export(string path)
    {
        using ITableWriter writer = TableWriter.Create(path, Columns(Channels), NominalHz);
        double[] row = new double[Channels.Length + 1];
        for (int sample = 0; sample < Samples; sample++)
        {
            row[0] = (sample - TriggerIndex) * StepS;
            for (int channel = 0; channel < Channels.Length; channel++)
            {
                row[channel + 1] = Channels[channel].Values[sample];
            }

            writer.Write(row);
        }

        writer.Commit();
    }
}
