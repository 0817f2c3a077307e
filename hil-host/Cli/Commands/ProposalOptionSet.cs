using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Analysis;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Cli.Commands;

/// <summary>The options of <c>dcvoc check --propose</c>: a converter as its data sheet gives it, and a range of grids.</summary>
internal sealed partial class ProposalOptionSet
{
    private readonly Option<bool> _propose = new("--propose")
    {
        Description = "Print parameters as TOML for the converter that the options below describe, as in 2.2mH or 10u.",
    };

    private readonly Option<string?> _voltage = Described("--voltage", "V", "The rated line-to-line RMS voltage.");
    private readonly Option<string?> _current = Described("--current", "A", "The rated RMS current.");
    private readonly Option<string?> _inductance = Described("--inductance", "H", "The bridge-side inductor of each phase.");
    private readonly Option<string?> _resistance = Described("--resistance", "ohm", "That inductor's resistance. Default: 0.");
    private readonly Option<string?> _capacitance = Described("--capacitance", "F", "Each capacitor, in star. Default: none.");
    private readonly Option<string?> _damping = Described("--damping", "ohm", "The resistor in series with it. Default: none.");
    private readonly Option<string?> _dc = Described("--dc-voltage", "V", "The DC voltage. Default: the scenario's plant.dc_pu.");
    private readonly Option<string?> _frequency = Described("--frequency", "Hz", "The grid's. Default: the scenario's.");
    private readonly Option<string?> _rate = Described("--sample-rate", "Hz", "Also the PWM's. Default: the scenario's.");
    private readonly Option<string?> _scr = Described("--scr", "LOW:HIGH", "The short-circuit ratios to work on. Default: 2:20.");
    private readonly Option<string?> _xOverR = Described("--x-over-r", "LOW:HIGH", "Their X/R. Default: 1:10.");

    private Option<string?>[] Values =>
        [_voltage, _current, _inductance, _resistance, _capacitance, _damping, _dc, _frequency, _rate, _scr, _xOverR];

    public void AddTo(Command command)
    {
        command.Options.Add(_propose);
        Array.ForEach(Values, command.Options.Add);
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

        var hardware = new Hardware(Needed(_voltage), Needed(_current), Needed(_inductance))
        {
            ResistanceOhm = Given(_resistance) ?? 0,
            CapacitanceF = Given(_capacitance) ?? 0,
            DampingOhm = Given(_damping) ?? 0,
            DcV = Given(_dc),
            FrequencyHz = Given(_frequency) ?? scenario[Parameters.NominalHz],
            SampleRateHz = Given(_rate) ?? scenario[Parameters.SampleRate],
        };
        (double[] scr, double[] xOverR) = (Range(_scr, "2:20"), Range(_xOverR, "1:10"));
        return new GainProposal(hardware, new GridRange(scr[0], scr[^1], xOverR[0], xOverR[^1]), scenario);

        double? Given(Option<string?> option) => parsed.GetValue(option) is { } text ? Quantity(option, text) : null;

        double Needed(Option<string?> option) =>
            Given(option) ?? throw new InputException($"--propose needs {option.Name}. {option.Description}");

        double[] Range(Option<string?> option, string usual) =>
            [.. (parsed.GetValue(option) ?? usual).Split(':', 2).Select(end => Quantity(option, end))];
    }

    private static Option<string?> Described(string name, string unit, string help) =>
        new(name) { Description = help, HelpName = unit };

    /// <summary>A number, then perhaps an SI prefix, then perhaps the option's own unit.</summary>
    private static double Quantity(Option option, string text)
    {
        Match match = WithPrefix().Match(text.Trim());
        string unit = match.Groups[3].Value;
        return match.Success && (unit.Length == 0 || unit.Equals(option.HelpName, StringComparison.OrdinalIgnoreCase))
            ? double.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture)
                * match.Groups[2].Value switch { "" => 1, "k" => 1e3, "m" => 1e-3, "n" => 1e-9, _ => 1e-6 }
            : throw new InputException(
                $"{option.Name} {text} is not understood: "
                + $"write {option.HelpName} with numbers such as 400, 2.2e-3 or 2.2m, none below 0.");
    }

    [GeneratedRegex(@"^((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?) ?([kmuµμn]?)([A-Za-z]*)$")]
    private static partial Regex WithPrefix();
}
