using System.Numerics;

namespace Dcvoc.Files.Recordings.Playback;

internal sealed record Voltage(Channel Channel, Role Role);

/// <summary>The channels that make the grid voltage: waveforms, or magnitudes with their angles and frequency.</summary>
internal sealed record VoltageSet(IReadOnlyList<Voltage> Voltages)
{
    public bool HoldsMagnitudes { get; init; }

    /// <summary>None, one for all magnitudes, or one for each.</summary>
    public IReadOnlyList<Channel> Angles { get; init; } = [];

    public Channel? Frequency { get; init; }

    /// <summary>The candidates that were passed over.</summary>
    public IReadOnlyList<VoltageSet> Others { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public IEnumerable<Channel> Channels => Voltages.Select(v => v.Channel);

    /// <summary>The factor from the first channel's values to volts.</summary>
    public double VoltsPerUnit => Units.Volts(Voltages[0].Channel.Unit) ?? 1;

    /// <summary>
    /// The space vector is the sum of each channel times its weight, in the first channel's unit and on its side of the
    /// instrument transformer.
    /// </summary>
    public Complex[] Weights()
    {
        // Phases: (2/3) a^k. Lines: the same, less sqrt(3) and 30 degrees. A missing line is minus the sum of the others.
        static Complex Of(int position, bool line) => Complex.FromPolarCoordinates(
            line ? 2 / (3 * Math.Sqrt(3)) : 2 / 3.0, position * Math.Tau / 3 - (line ? Math.PI / 6 : 0));

        Complex absent = Voltages.Count == 2 ? Of(3 - Voltages.Sum(v => v.Role.Position), true) : 0;
        return [.. Voltages.Select(v => (Of(v.Role.Position, v.Role.LineToLine) - absent) * v.Role.Sign * Scale(v.Channel))];
    }

    /// <summary>The factor from a channel's values to those of the first channel.</summary>
    public double Scale(Channel channel)
    {
        bool ratios = Channels.All(c => c.Ratio is not null);
        double ToPrimary(Channel c) => (Units.Volts(c.Unit) ?? VoltsPerUnit) * (ratios && c.IsSecondary ? c.Ratio!.Value : 1);
        return ToPrimary(channel) / ToPrimary(Voltages[0].Channel);
    }

    public override string ToString()
    {
        Channel[] all = [.. Channels.Concat(Angles).Concat(Frequency is null ? [] : [Frequency])];
        string kind = HoldsMagnitudes ? ", as a phasor"
            : Voltages[0].Role.LineToLine ? ", line to line" : "";
        return $"{string.Join(',', all.Select(c => c.Index))} ({string.Join(", ", all.Select(c => c.Name))}{kind})";
    }
}
