using System.CommandLine;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Analysis;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Cli.Commands;

/// <summary>The options of <c>dcvoc check --propose</c>: a converter as its data sheet gives it, and a range of grids.</summary>
internal sealed class ProposalOptionSet
{
    private readonly Option<bool> _propose = new("--propose")
    {
        Description = "Print a converter's file as TOML. The scenario or the options below describe it, as in 2.2mH or 10u.",
    };

    private readonly Fact[] _facts =
    [
        new("--voltage", Parameters.RatedVoltage, "The rated line-to-line RMS voltage.", Unstated.Refused),
        new("--current", Parameters.RatedCurrent, "The rated RMS current.", Unstated.Refused),
        new("--inductance", Parameters.FilterL, "The bridge-side inductor of each phase.", Unstated.Refused),
        new("--resistance", Parameters.FilterR, "That inductor's resistance. Default: 0.", Unstated.Zero),
        new("--capacitance", Parameters.FilterC, "Each capacitor, in star. Default: none.", Unstated.Zero),
        new("--damping", Parameters.FilterDamping, "The resistor in series with it. Default: none.", Unstated.Zero),
        new("--grid-inductance", Parameters.FilterGridL, "An LCL filter's grid-side inductor. Default: none."),
        new("--dc-voltage", Keys.Dc, "The DC voltage. Default: the scenario's."),
        new("--frequency", Parameters.NominalHz, "The grid's. Default: the scenario's."),
        new("--sample-rate", Parameters.SampleRate, "Also the PWM's. Default: the scenario's."),
        new("--adc-range", Parameters.AdcRange, "The ADC's input at full scale. Default: 10."),
        new("--current-sensor", Parameters.CurrentScale, "The gain of the current sensors."),
        new("--voltage-sensor", Parameters.VoltageScale, "The gain of the phase voltage sensors."),
        new("--dc-sensor", Parameters.DcScale, "The gain of the DC voltage sensor."),
    ];

    private readonly Option<string?> _scr =
        Described("--scr", "LOW:HIGH", "The short-circuit ratios to work on. Default: the scenario's range, or 2:20.");

    private readonly Option<string?> _xOverR = Described("--x-over-r", "LOW:HIGH", "Their X/R. Default: likewise, or 1:10.");

    /// <summary>What becomes of a key that neither its option nor the scenario gives.</summary>
    private enum Unstated
    {
        Default,
        Zero,
        Refused,
    }

    private IEnumerable<Option<string?>> Values => [.. _facts.Select(fact => fact.Option), _scr, _xOverR];

    public void AddTo(Command command)
    {
        command.Options.Add(_propose);
        Values.ToList().ForEach(command.Options.Add);
    }

    /// <summary>Null if no proposal is asked for.</summary>
    public GainProposal? Read(ParseResult parsed, Scenario scenario)
    {
        if (!parsed.GetValue(_propose))
        {
            return Values.FirstOrDefault(option => parsed.GetValue(option) is not null) is { } stray
                ? throw new InputException($"{stray.Name} goes with --propose. To change a scenario's key, use --set.")
                : null;
        }

        List<TomlEntry> entries = [.. _facts.Select(fact => fact.Entry(parsed, scenario)).OfType<TomlEntry>()];
        if (entries.Find(entry => entry.Key == Parameters.NominalHz.Key) is { } frequency)
        {
            entries.Add(frequency with { Key = Keys.GridFrequency.Key });
        }

        var stated = GridRange.Of(scenario);
        double[] scr = Range(_scr) ?? [stated.LeastScr, stated.MostScr];
        double[] xOverR = Range(_xOverR) ?? [stated.LeastXOverR, stated.MostXOverR];
        return new GainProposal(new GridRange(scr[0], scr[^1], xOverR[0], xOverR[^1]), scenario.With(entries));

        double[]? Range(Option<string?> option) =>
            parsed.GetValue(option)?.Split(':', 2).Select(end => Number(option, end)).ToArray();
    }

    private static Option<string?> Described(string name, string unit, string help) =>
        new(name) { Description = help, HelpName = unit };

    private static double Number(Option option, string text) => Si.Parse(text, option.HelpName!) is >= 0 and double number
        ? number
        : throw new InputException(
            $"{option.Name} {text} is not understood: "
            + $"write {option.HelpName} with numbers such as 400, 2.2e-3 or 2.2m, none below 0.");

    /// <summary>An option that gives one key in physical units.</summary>
    private sealed class Fact(string name, Parameter key, string help, Unstated unstated = Unstated.Default)
    {
        public Option<string?> Option { get; } = Described(name, Spelling.Of(key, physical: true).Unit, help);

        public TomlEntry? Entry(ParseResult parsed, Scenario scenario)
        {
            double? value = parsed.GetValue(Option) is { } text ? Number(Option, text)
                : scenario.Has(key) || unstated == Unstated.Default ? null
                : unstated == Unstated.Zero ? 0
                : throw new InputException($"--propose needs {name}. {help}");
            return value is null
                ? null
                : new(Spelling.Of(key, physical: true).Key, $"{value}", $"{name} of {value} {Option.HelpName}");
        }
    }
}
