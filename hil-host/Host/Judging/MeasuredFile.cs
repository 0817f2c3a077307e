using System.Numerics;
using Dcvoc.Files.Recordings;
using Dcvoc.Firmware;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Results;
using Dcvoc.Host.Scenarios;
using static System.FormattableString;

namespace Dcvoc.Host.Judging;

/// <summary>Reads a measurement from an instrument's file, a capture or a trace, and brings it to per unit.</summary>
internal static class MeasuredFile
{
    /// <summary>A converter's current stays under this, so more is a sign of another rating.</summary>
    private const double MostPu = 4;

    /// <summary>The settings that the file holds itself. The user's win over them.</summary>
    public static List<TomlEntry> Settings(string path) =>
        CaptureIn(path)?.Settings is { } settings
            ? [.. RunSummary.Flatten(settings).Where(item => KeyTable.Device.TryFind(item.Key) is not null)
                .Select(item => new TomlEntry(item.Key, item.Value, path))]
            : [];

    /// <summary>The measurement, and the scenario with the rating that gives its per unit.</summary>
    public static (Measurement Measurement, Scenario Scenario) Load(string path, ProfileOptions options, Scenario scenario)
    {
        if (CaptureIn(path) is { } capture && options == new ProfileOptions())
        {
            return (Measurement.Of(capture, scenario, path), scenario);
        }

        var waves = Waveforms.Load(path, options with { Columns = options.Columns ?? scenario.Columns });
        double rateHz = scenario[Parameters.SampleRate];
        (Complex[] u, Complex[] i) = (waves.Voltages.Vector(rateHz), waves.Currents.Vector(rateHz));
        int cycle = (int)(rateHz / waves.FrequencyHz);
        List<string> warnings = [.. waves.Warnings];
        double level = Math.Sqrt(u.Take(cycle).Average(x => x.Magnitude * x.Magnitude));
        double most = i.Chunk(cycle).Max(some => some.Average(x => x.Magnitude));

        // Columns with no unit that are all about 1 are in per unit.
        bool perUnit = waves.Voltages.Unit == "pu" || (waves.Voltages.Unit == "" && level is > 0.8 and < 1.2);
        bool amperes = waves.Currents.Unit == "A" || (waves.Currents.Unit == "" && !perUnit);
        if (options.NominalVoltage is { } nominal && !perUnit)
        {
            scenario = scenario.With([new TomlEntry(Parameters.RatedVoltage.Key, Invariant($"{nominal}"), "--nominal-voltage")]);
        }

        Scenario Rated(Parameter key, double found, bool fits, string what)
        {
            bool own = !fits && key.Allows(ParameterText.Millionths(found));
            Scenario rated = own ? scenario.With(Invariant($"{key.Key}={Si.Round(found, 4)}")) : scenario;
            string value = Si.Format(rated[key], key.Unit);
            warnings.Add($"{key.Key} is not given, so 1 pu is {(own ? what : "its default")}, {value}.");
            return rated;
        }

        if (!perUnit && !scenario.Has(Parameters.RatedVoltage))
        {
            bool fits = Math.Abs((level / scenario.Bases.PeakV) - 1) < 0.1;
            scenario = Rated(Parameters.RatedVoltage, level * Math.Sqrt(1.5), fits, "the voltage at the start");
        }

        if (amperes && !scenario.Has(Parameters.RatedCurrent))
        {
            scenario = Rated(
                Parameters.RatedCurrent, most / Math.Sqrt(2), most < MostPu * scenario.Bases.PeakA, "the largest current");
        }

        (double volts, double amps) = (perUnit ? 1 : scenario.Bases.PeakV, amperes ? scenario.Bases.PeakA : 1);
        if (level / volts is < 0.7 or > 1.3 || most / amps > MostPu)
        {
            warnings.Add($"The voltage starts at {level / volts:G3} pu, and the current reaches {most / amps:G3} pu. " +
                "Check the rating, and the probes' factors, which --columns gives as in \"ua=1[200 V]\".");
        }

        if (amperes && waves.Currents.Unit == "")
        {
            warnings.Add("The currents are not marked as amperes, and are taken as such. " +
                "--columns gives a probe's factor, as in \"ia=4[10 A]\".");
        }

        warnings.AddRange(ProbeChecks.Of(waves, rateHz, amps));
        Complex[] Scaled(Complex[] values, double one) =>
            [.. values.Select(x => (waves.Reversed ? Complex.Conjugate(x) : x) / one)];
        var measurement = new Measurement(1 / rateHz, Scaled(u, volts), Scaled(i, amps))
        {
            RateHz = waves.RateHz,
            Description = waves.Description,
            Warnings = warnings,
        };
        return (WithOwnColumns(measurement, waves.Recording, options.FromS ?? 0), scenario);
    }

    private static Capture? CaptureIn(string path) => CaptureFile.Find(path) is { } whole ? CaptureFile.Read(whole) : null;

    /// <summary>A trace of dcvoc's own also has what probes do not show.</summary>
    private static Measurement WithOwnColumns(Measurement measurement, Recording recording, double fromS)
    {
        double[]? Column(string name) =>
            recording.Channels.FirstOrDefault(channel => channel.Name == name) is { Missing: 0 } column
                ? [.. measurement.U.Select(
                    (_, n) => (double)column.Values[recording.Times.Floor(fromS + (n * measurement.StepS) + 1e-7)])]
                : null;
        return (Column("state"), Column("limiter"), Column("i_peak_pu")) is ({ } state, { } limiter, { } peak)
            ? measurement with
            {
                Flags = [.. state.Zip(limiter, (s, l) => new ConverterFlags((int)Math.Round(s) | ((int)Math.Round(l) << 4)))],
                Peak = peak,
                FrequencyHz = Column(Plotted.Frequency.Column),
            }
            : measurement;
    }
}
