using System.Text.Json;
using System.Text.Json.Nodes;
using Dcvoc.Files;
using Dcvoc.Files.Recordings;
using Dcvoc.Firmware;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Reports;
using Dcvoc.Host.Results;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Comparing;

/// <summary>
/// A run or a capture, read back from its files. Its values are evenly spaced, and a capture's trigger is at time 0.
/// </summary>
internal sealed record Compared(string Name, double StartS, double GapS, OrderedDictionary<string, float[]> Signals)
{
    public bool IsRun { get; init; }

    /// <summary>Whether it is a run that was measured on a real converter.</summary>
    public bool IsMeasured { get; init; }

    /// <summary>By their whole keys, in per unit. A capture of the first release has none.</summary>
    public Dictionary<string, string> Settings { get; init; } = [];

    /// <summary>What else may tell two runs apart: the mode, the firmware and the recording.</summary>
    public Dictionary<string, string> Setup { get; init; } = [];

    public bool Physical { get; init; }

    /// <summary>A run's verdict.</summary>
    public Cell? Verdict { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The step responses that a run measured itself, or null.</summary>
    public IReadOnlyList<EventSteps>? Steps { get; init; }

    /// <summary>Those of a capture's settings that were different before it, with their values then.</summary>
    public Dictionary<string, string> SettingsBefore { get; init; } = [];

    public int Samples => Signals.GetAt(0).Value.Length;

    public double EndS => StartS + (GapS * (Samples - 1));

    public double CycleS => 1 / (Number(Keys.GridFrequency.Key) ?? Number(Parameters.NominalHz.Key) ?? 50);

    public Bases? Bases =>
        Number(Parameters.RatedVoltage.Key) is > 0 and double volts && Number(Parameters.RatedCurrent.Key) is > 0 and double amps
            ? new Bases(volts, amps, Number(Parameters.NominalHz.Key) ?? 50, Number(Parameters.AdcRange.Key) ?? 10)
            : null;

    /// <summary>The starts and ends of a run's events, in order.</summary>
    public List<(double StartS, double EndS)> Events() =>
    [
        .. from key in Settings.Keys
           where key.StartsWith("event.", StringComparison.Ordinal) && key.EndsWith(GridEvent.At.Key, StringComparison.Ordinal)
           let prefix = key[..^GridEvent.At.Key.Length]
           from n in Enumerable.Range(0, (int)Math.Clamp(Number(prefix + GridEvent.Repeat.Key) ?? 1, 1, 100))
           let startS = (Number(key) ?? 0) + (n * (Number(prefix + GridEvent.Every.Key) ?? 0))
           where startS > 0 && startS < EndS
           orderby startS
           select (startS, Math.Min(EndS, startS + Number(prefix + GridEvent.Duration.Key) ?? EndS)),
    ];

    /// <summary>The start of the event that it is judged on, or 0.</summary>
    public double EventS() =>
        Steps?.FirstOrDefault(steps => steps.When is { Edge: Edge.Start, Main: StepSignal.ReactiveCurrent })?.When.AtS
        ?? Events().FirstOrDefault().StartS;

    /// <summary>How long the ramp takes for the change that a capture's set point of this signal makes.</summary>
    public double RampS(Plotted signal)
    {
        string key = signal == Plotted.Power ? Parameters.PRef.Key : signal == Plotted.ReactivePower ? Parameters.QRef.Key : "";
        return Math.Abs(Number(key) - Si.Parse(SettingsBefore.GetValueOrDefault(key, ""), "") ?? 0) / Number(Parameters.Ramp.Key)
            ?? 0;
    }

    public double? Number(string key) => Si.Parse(Settings.GetValueOrDefault(key, ""), "");

    /// <summary>From a run's folder or its trace, or from a capture's file or a folder that holds one capture.</summary>
    public static Compared Load(string path)
    {
        bool isFolder = Directory.Exists(path);
        string name = Path.TrimEndingDirectorySeparator(path);
        string folder = isFolder ? path : Path.GetDirectoryName(path) ?? "";
        if ((isFolder || Path.GetFileNameWithoutExtension(path) == TraceFile.Name(0))
            && File.Exists(Path.Combine(folder, SummaryFile.Name)))
        {
            return OfRun(name, folder);
        }

        if (CaptureFile.Find(path) is { } whole)
        {
            return OfCapture(name, CaptureFile.Read(whole));
        }

        return !isFolder ? OfTable(name, Path.Exists(path) ? path : throw new InputException($"{path}: no such folder or file."))
            : Directory.GetFiles(path, "*.csv") is [var only] ? OfTable(name, only)
            : throw new InputException(
                $"{path} holds neither a run ({SummaryFile.Name} and trace.csv) nor exactly one capture. " +
                "Name a capture by its file.");
    }

    private static Dictionary<string, string> Flat(JsonNode? settings) => settings is null ? []
        : RunSummary.Flatten(settings).Where(item => item.Key != Parameters.PhysicalKeys.Key)
            .DistinctBy(item => item.Key).ToDictionary();

    private static Compared OfCapture(string name, Capture capture) => new(
        name, -capture.TriggerIndex * capture.StepS, capture.StepS,
        new(Capture.Columns(capture.Channels).Skip(1)
            .Zip(capture.Channels, (column, c) => KeyValuePair.Create(column.Name, c.Values))
            .DistinctBy(item => item.Key)))
    {
        Settings = Flat(capture.Settings),
        SettingsBefore = Flat(capture.SettingsBefore),
        Setup = new() { ["firmware"] = capture.Firmware?.FirmwareVersion ?? "" },
        Physical = capture.Settings?[Parameters.PhysicalKeys.Key]?.ToString() is not (null or "0"),
    };

    private static Compared OfRun(string name, string folder)
    {
        JsonObject summary = SummaryFile.Read(folder);
        string path = Path.Combine(folder, SummaryFile.Name);
        if (summary["verdicts"] is not JsonObject verdicts || summary["measures"] is not JsonObject measures)
        {
            throw new InputException($"{path} is not the summary of one run. Name folders that `dcvoc run` or `judge` wrote.");
        }

        try
        {
            if ((int?)summary["format_version"] > RunResult.FormatVersion)
            {
                throw new InputException($"{path} has format version {summary["format_version"]}, from a later dcvoc. Update.");
            }

            Compared trace = OfTable(name, Path.Combine(folder, TraceFile.Name(0) + ".csv"));
            return trace with
            {
                IsRun = true,
                IsMeasured = summary["events"] is not null,
                Signals = RunSignals(trace.Signals, folder),
                Settings = Flat(summary["settings"]),
                Setup = new()
                {
                    ["recording"] = $"{summary["profile"]}",
                    ["mode"] = $"{summary["mode"]}",
                    ["firmware"] = $"{summary["firmware"]?["firmware_version"]}",
                },
                Physical = (string?)summary["units"] == Names.Of(UnitSystem.Si),
                Verdict = new Cell($"{verdicts["text"]}", (bool?)verdicts["passed"]),
                Warnings =
                [
                    .. summary["warnings"].Deserialize<string[]>() ?? [],
                    .. summary["converters"] is null ? [] : new[] { "Of its converters, only the first is drawn." },
                ],
                Steps = measures["steps"].Deserialize<EventSteps[]>(Names.StrictJson),
            };
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException)
        {
            throw new InputException($"{path} has been damaged: {error.Message}", error);
        }
    }

    /// <summary>Those that a run's report draws come first. The phases follow, for a comparison with a capture.</summary>
    private static OrderedDictionary<string, float[]> RunSignals(OrderedDictionary<string, float[]> columns, string folder)
    {
        if (!columns.TryGetValue(Plotted.ReactivePower.Column, out float[]? q)
            || !columns.TryGetValue(Plotted.Voltage.Column, out float[]? u))
        {
            throw new InputException($"The trace in {folder} lacks the columns of a run, such as {Plotted.Voltage.Column}.");
        }

        columns[Plotted.ReactiveCurrent.Column] =
            [.. q.Zip(u, (power, voltage) => (float)StepMeter.ReactiveCurrent(power, voltage))];
        if (columns.TryGetValue("state", out float[]? state) && columns.TryGetValue(Plotted.Frequency.Column, out float[]? hz))
        {
            // As in a run's own report, the swing while it synchronises is left out.
            Array.Fill(hz, float.NaN, 0, state.TakeWhile(code => code == (int)ConverterState.Synchronising).Count());
        }

        return new(Plotted.OfRun.Select(signal => signal.Column).Where(columns.ContainsKey).Union(columns.Keys)
            .Select(column => KeyValuePair.Create(column, columns[column])));
    }

    private static Compared OfTable(string name, string path)
    {
        Recording table = RecordingReader.Read(path);
        double gapS = table.DurationS / (table.Samples - 1);
        Channel[] filled = [.. table.Channels.Where(channel => channel.Missing < table.Samples)];
        if (filled.Length == 0 || !(gapS > 0)
            || Enumerable.Range(0, table.Samples).Any(n => Math.Abs(table.Times[n] - (n * gapS)) > gapS / 2))
        {
            throw table.Error("a trace or a capture has two rows or more, evenly spaced in time, and this has not.");
        }

        // A spreadsheet's user may have tidied the header.
        static string Column(Channel c) =>
            (c.Name.EndsWith(c.Unit, StringComparison.OrdinalIgnoreCase) ? c.Name : $"{c.Name}_{c.Unit}")
            .ToLowerInvariant().Replace(' ', '_');

        return new Compared(name, table.StartS, gapS, new(filled.DistinctBy(Column).Select(channel => KeyValuePair.Create(
            Column(channel), Enumerable.Range(0, table.Samples).Select(n => channel.Values[n]).ToArray()))));
    }
}
