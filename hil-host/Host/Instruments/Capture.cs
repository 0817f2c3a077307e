using System.Text.Json.Nodes;
using Dcvoc.Files.Export;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Instruments;

internal sealed record CaptureChannel(string Name, string Unit, float[] Values);

/// <summary>Evenly spaced samples around an event. Time 0 is the sample at <see cref="TriggerIndex"/>.</summary>
internal sealed record Capture(string Cause, double StepS, int TriggerIndex, double NominalHz, CaptureChannel[] Channels)
{
    /// <summary>The device's parameters when the capture ended, ratings included, by their keys.</summary>
    public JsonObject? Settings { get; init; }

    /// <summary>Those that were different when the scope was armed.</summary>
    public JsonObject? SettingsBefore { get; init; }

    public Identity? Firmware { get; init; }

    public int Samples => Channels[0].Values.Length;

    public static TableColumn[] Columns(IEnumerable<CaptureChannel> channels) =>
        [new("t_s", "s"), .. channels.Select(c => new TableColumn($"{c.Name}_{c.Unit.ToLowerInvariant()}", c.Unit))];

    /// <summary>Notes the device, and its parameters now beside those at the start.</summary>
    public Capture From(DeviceLink link, ParameterSet before)
    {
        ParameterSet after = link.GetParameters();
        return this with
        {
            Settings = ToJson(KeyTable.Device.Parameters.Where(link.Knows), after),
            SettingsBefore = ToJson(ParameterFile.Differences(before, after), before),
            Firmware = link.Identity,
        };
    }

    /// <summary>A sentence for each way in which the values are not what they seem.</summary>
    public IEnumerable<string> Doubts() =>
    [
        .. from channel in Channels
           where channel.Unit == "pu" && channel.Values.Any(value => value is -4 or (float)short.MaxValue / Ints.ShortUnit)
           select $"{channel.Name} is clipped: the scope records up to 4 pu.",
        .. from parameter in KeyTable.Device.Parameters
           where !parameter.Live && SettingsBefore?.ContainsKey(parameter.Key) == true
           select $"{parameter.Key} changed during the capture. Times and scales are those from before.",
    ];

    /// <summary>How a channel is shown. A duty is a plain fraction, and only a law knows what its signals are.</summary>
    public static Scaled ScaleOf(string name, string unit, Units units) =>
        unit == "pu" && !name.StartsWith("duty", StringComparison.Ordinal) && !name.StartsWith("law", StringComparison.Ordinal)
            ? units.Scale(name)
            : new(name, unit, 1);

    /// <summary>Writes the format that the extension names. In physical units, those columns follow the per-unit ones.</summary>
    public void Export(string path, Units? units = null)
    {
        CaptureChannel[] channels =
        [
            .. Channels,
            .. from channel in units is null ? [] : Channels
               let scale = ScaleOf(channel.Name, channel.Unit, units!)
               where scale.Unit != channel.Unit
               select new CaptureChannel(channel.Name, scale.Unit, [.. channel.Values.Select(v => (float)(v * scale.Factor))]),
        ];
        using ITableWriter writer = TableWriter.Create(path, Columns(channels), NominalHz);
        double[] row = new double[channels.Length + 1];
        for (int sample = 0; sample < Samples; sample++)
        {
            row[0] = (sample - TriggerIndex) * StepS;
            for (int channel = 0; channel < channels.Length; channel++)
            {
                row[channel + 1] = channels[channel].Values[sample];
            }

            writer.Write(row);
        }

        writer.Commit();
    }

    private static JsonObject ToJson(IEnumerable<Parameter> which, ParameterSet set) =>
        new(which.Select(p => KeyValuePair.Create(p.Key, (JsonNode?)ParameterText.ToJson(p, set.Get(p)))));
}
