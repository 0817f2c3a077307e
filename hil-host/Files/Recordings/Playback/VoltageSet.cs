using System.Numerics;

namespace Dcvoc.Files.Recordings.Playback;

/// <summary>Where a voltage is measured. Phases count from 0; line 0 is A to B, line 1 is B to C, line 2 is C to A.</summary>
internal readonly record struct Role(int Position, bool LineToLine = false, int Sign = 1);

/// <summary>Inverted says that the user has turned it round. The role's sign has that in it already.</summary>
internal sealed record Voltage(Channel Channel, Role Role, bool Inverted = false);

/// <summary>
/// The channels that make the grid voltage: waveforms, or magnitudes with their angles and frequency. A set of currents has the
/// same form as one of waveforms.
/// </summary>
internal sealed record VoltageSet(IReadOnlyList<Voltage> Voltages)
{
    public bool HoldsMagnitudes { get; init; }

    /// <summary>None, one for all magnitudes, or one for each, the negative sequence last.</summary>
    public IReadOnlyList<Channel> Angles { get; init; } = [];

    public Channel? Frequency { get; init; }

    /// <summary>The negative sequence's magnitude, beside one voltage that is the positive sequence's.</summary>
    public Channel? Negative { get; init; }

    /// <summary>The candidates that were passed over.</summary>
    public IReadOnlyList<VoltageSet> Others { get; init; } = [];

    public IReadOnlyList<string> Warnings { get; init; } = [];

    public IEnumerable<Channel> Channels => Voltages.Select(v => v.Channel);

    /// <summary>Every channel that plays.</summary>
    public IEnumerable<Channel> All => Channels.Append(Negative).Concat(Angles).Append(Frequency).OfType<Channel>();

    public bool LineToLine => Voltages.Any(v => v.Role.LineToLine);

    /// <summary>The factor from the first channel's values to volts, or to amperes.</summary>
    public double VoltsPerUnit => ToSi(Voltages[0].Channel) ?? 1;

    /// <summary>Phases, in this order.</summary>
    public static VoltageSet Of(IEnumerable<Channel> phases) =>
        new([.. phases.Select((channel, position) => new Voltage(channel, new Role(position)))]);

    /// <summary>
    /// The space vector is the sum of each channel times its weight, in the first channel's unit and on its side of the
    /// instrument transformer.
    /// </summary>
    public Complex[] Weights()
    {
        // Phases: (2/3) a^k. Lines: the same, less sqrt(3) and 30 degrees. A missing one is minus the sum of the others.
        static Complex Of(int position, bool line) => Complex.FromPolarCoordinates(
            line ? 2 / (3 * Math.Sqrt(3)) : 2 / 3.0, position * Math.Tau / 3 - (line ? Math.PI / 6 : 0));

        Complex absent = Voltages.Count == 2 ? Of(3 - Voltages.Sum(v => v.Role.Position), LineToLine) : 0;
        return [.. Voltages.Select(v => (Of(v.Role.Position, v.Role.LineToLine) - absent) * v.Role.Sign * Scale(v.Channel))];
    }

    /// <summary>The factor from a channel's values to those of the first channel.</summary>
    public double Scale(Channel channel)
    {
        bool ratios = channel.Ratio is not null && Channels.All(c => c.Ratio is not null);
        double ToPrimary(Channel c) => (ToSi(c) ?? VoltsPerUnit) * (ratios && c.IsSecondary ? c.Ratio!.Value : 1);
        return ToPrimary(channel) / ToPrimary(Voltages[0].Channel);
    }

    /// <summary>The value of --channels that chooses this set, or this set with one voltage turned round.</summary>
    public string Option(int inverting = -1) => string.Join(',', All.Select((c, k) =>
        (k < Voltages.Count && Voltages[k].Inverted) != (k == inverting) ? -c.Index : c.Index));

    public override string ToString() => $"{Option()} ({string.Join(", ", All.Select(c => c.Name))}"
        + $"{(LineToLine ? ", line to line" : "")}{(HoldsMagnitudes ? ", as a phasor" : "")})";

    private static double? ToSi(Channel c) => Units.Volts(c.Unit) ?? Units.Amperes(c.Unit);
}
