using System.Globalization;
using System.Text;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Exporting;

/// <summary><c>dcvoc_settings.h</c>: the only C that differs from one export to the next.</summary>
internal static class SettingsHeader
{
    public const string Name = "dcvoc_settings.h";

    private static readonly string[] s_sensors = ["ua", "ub", "uc", "ia", "ib", "ic", "dc"];

    public static string Of(ControllerExport export)
    {
        (Scenario scenario, ParameterSet set, Bases bases) = (export.Scenario, export.Scenario.Control, export.Scenario.Bases);
        string[] changed = [.. ParameterFile.Differences(set, new ParameterSet()).Select(key => Validation.Named(set, key))];
        var text = new StringBuilder("/* Written by dcvoc export. To change a setting, export again. */\n");
        void Section(string comment) => text.Append($"\n/* {comment} */\n");
        void Define(string name, string value) => text.Append($"#define DCVOC_{name} {value}\n");
        void List(string name, IEnumerable<string> lines) =>
            Define(name, string.Concat(lines.Select(l => $"\\\n    {l} ")).Trim());
        IEnumerable<string> Rows(int[] numbers) => numbers.Chunk(8).Select(row => string.Join(", ", row.Select(Whole)) + ",");
        string Row(Port port) => $"X({port.Name}, {Quoted(port.Unit)}, {Real(port.Start)}, {Quoted(port.Description)})";

        text.Append("#ifndef DCVOC_SETTINGS_H\n#define DCVOC_SETTINGS_H\n");
        Section("Where it came from. The ID changes with the build and with any setting.");
        Define("VERSION", Quoted(Device.FirmwareVersion));
        Define("BUILD", Quoted(ControllerExport.Build));
        Define("ID", Quoted(export.Id));
        Define("DESCRIPTION", Quoted(export.Description));
        List("CHANGED_SETTINGS", changed.Select(line => Quoted(line + "; ")).Append("\"All else is the default.\""));

        Section("The period of the samples and of the carrier, and the compare value that stands for a duty of 1.");
        Define("STEP_S", Real(set.StepS));
        Define("PWM_PEAK", Whole(set.PwmPeak));

        Section("The converter. The rated voltage is line to line, RMS.");
        Define("RATED_V", Real(bases.VoltageV));
        Define("RATED_W", Real(bases.PowerW));
        Define("NOMINAL_HZ", Real(bases.NominalHz));
        Define("DC_V", Real(scenario[Keys.Dc] * bases.PeakV));
        Define("FILTER_L_H", Real(scenario[Parameters.FilterL] * bases.Ohm / bases.Omega));
        Define("FILTER_R_OHM", Real(scenario[Parameters.FilterR] * bases.Ohm));
        Define("DEAD_TIME_NS", Real(scenario[Parameters.DeadTime]));
        Define("P_REF_W", Real(Signals.Power(scenario, Parameters.PRef)));
        Define("Q_REF_VAR", Real(Signals.Power(scenario, Parameters.QRef)));

        Section("What each of the ADC's inputs must read, in counts, from the volts and amperes at the sensors.");
        List("ADC_INPUTS", Enumerable.Range(1, Adc.Inputs).Select(input => Reading(set, input) + ","));

        Section("The states, and the trips.");
        foreach (Enum value in Enum.GetValues<ConverterState>().Cast<Enum>().Concat(Enum.GetValues<Trip>().Cast<Enum>()))
        {
            Define($"{(value is Trip ? "TRIP" : "STATE")}_{Names.Of(value).ToUpperInvariant()}", $"{value:D}");
        }

        Section("The rest is for dcvoc.c and the wrappers.");
        Define("CORE_BYTES", ControllerExport.CoreBytes);
        Define("HZ_PER_COUNT", Real(Link.Row.HzPerUnit / Ints.Unit));
        Define("P_RANGE_PU", Range(Parameters.PRef));
        Define("Q_RANGE_PU", Range(Parameters.QRef));
        Define("START_HELP", Quoted(Signals.Start.Description));
        List("INPUTS(X)", export.Signals.Inputs.Select(Row));
        List("OUTPUTS(X)", export.Signals.Outputs.Select(Row));
        List("WORDS", Rows(Design.WordsOf(set)));
        List("REACH", Rows(SetPointReach.Of(set)));
        return text.Append("\n#endif\n").ToString();
    }

    /// <summary>The inverse of the firmware's <see cref="SensorMap"/>, as a C expression.</summary>
    private static string Reading(ParameterSet set, int input)
    {
        int sensor = Array.FindIndex(Parameters.SensorInput, key => set.Index(key) == input);
        if (sensor < 0)
        {
            return set.Index(Parameters.TemperatureInput) == input
                ? $"{Real(Sensing.HeatCounts(set, 25))} /* the thermometer, here at 25 degC */"
                : "0";
        }

        Bases bases = Bases.Of(set);
        double fullScale = sensor < Adc.Ia ? set.Number(Parameters.VoltageScale) * bases.PeakV
            : sensor < Adc.Dc ? set.Number(Parameters.CurrentScale) * bases.PeakA
            : set.Number(Parameters.DcScale) * bases.PeakV;
        string felt = sensor < Adc.Ia && set.Index(Parameters.LineToLine) != 0
            ? $"({s_sensors[sensor]} - {s_sensors[(sensor + 1) % 3]})"
            : s_sensors[sensor];
        double offset = set.Number(Parameters.SensorOffset[sensor]);
        return $"{felt} * {Real(32768 / fullScale / set.Number(Parameters.SensorGain[sensor]))}"
            + (offset == 0 ? "" : $" + {Real(offset)}");
    }

    private static string Range(Parameter key) => $"{Parameter.Decimal(key.Min)}, {Parameter.Decimal(key.Max)}";

    private static string Whole(int number) => number == int.MinValue ? "INT32_MIN" : $"{number}";

    private static string Real(double number)
    {
        string digits = number.ToString("R", CultureInfo.InvariantCulture).ToLowerInvariant();
        digits += digits.AsSpan().ContainsAny('.', 'e') ? "" : ".0";
        return digits[0] == '-' ? $"({digits})" : digits;
    }

    /// <summary>A user's law may bring any text. Simulators expect ASCII.</summary>
    private static string Quoted(string text) =>
        $"\"{string.Concat(text.Select(c => c is '"' or '\\' or '?' ? $"\\{c}" : c is >= ' ' and <= '~' ? $"{c}" : "_"))}\"";
}
