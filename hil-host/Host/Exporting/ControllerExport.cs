using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using Dcvoc.Files;
using Dcvoc.Files.Export;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Exporting;

internal enum ExportFormat
{
    C,
    Fmu,
    Cigre,
}

/// <summary>The firmware's controller with one converter's settings, as C in one of three forms.</summary>
internal sealed partial class ControllerExport
{
    public const int FormatVersion = 1;

    private const string Folder = "export/";
    private const string CMakeFile = "CMakeLists.txt";
    private const string RecordFile = "export.json";
    private const string ParametersFile = "dcvoc_parameters.toml";

    public ControllerExport(Scenario scenario, ExportFormat format)
    {
        scenario.Validate();
        (Scenario, Format, Signals) = (scenario, format, new Signals(scenario));
        ParameterSet set = scenario.Control;
        (string law, string numeric) = (LawInfo.Of(set).Key, Parameters.Numeric.Format(set.Get(Parameters.Numeric)));
        string parameters = ParameterFile.Format(set);
        Id = new Guid(Hash(Parameters.All.Select(key => Validation.Named(set, key)).Append(Build)).AsSpan(0, 16)).ToString("B");
        Description = $"The dcvoc firmware's controller, build {Build}: law {law}, {numeric}, for {scenario.Bases}.";

        string[] own = format switch
        {
            ExportFormat.C => ["example.c"],
            ExportFormat.Fmu => ["dcvoc_fmu.c", "dcvoc_fmu.h", "dcvoc_block.h"],
            _ => ["dcvoc_cigre.c", "dcvoc_cigre.h", "dcvoc_block.h"],
        };
        string[] files = ["dcvoc.h", "dcvoc.c", "dcvoc_core.h", "dcvoc_core.inc", .. own];
        Compiled = ["dcvoc.c", own[0]];
        Sources = [.. files.Select(name => (name, Embedded.Text(Folder + name))), (SettingsHeader.Name, SettingsHeader.Of(this))];
        var record = new
        {
            FormatVersion,
            Format = format,
            Firmware = Device.FirmwareVersion,
            Build,
            Id,
            Law = law,
            Numeric = numeric,
            set.StepS,
            Parameters = ParametersFile,
            Signals.Inputs,
            Signals.Outputs,
        };
        Records = [(RecordFile, Names.ToJson(record)!.ToJsonString(Names.Json) + "\n"), (ParametersFile, parameters)];
    }

    /// <summary>A hash of all the C that this program can export, which a user's law changes too.</summary>
    public static string Build { get; } =
        Convert.ToHexStringLower(Hash(Embedded.In(Folder).Select(name => Embedded.Text(Folder + name))))[..12];

    /// <summary>The size of the translated class, as its header states it.</summary>
    public static string CoreBytes => BytesMacro().Match(Embedded.Text(Folder + "dcvoc_core.h")).Groups[1].Value;

    public Scenario Scenario { get; }

    public ExportFormat Format { get; }

    public Signals Signals { get; }

    /// <summary>It changes with the build and with any parameter, and keeps a state from reaching another export.</summary>
    public string Id { get; }

    public string Description { get; }

    public IReadOnlyList<(string Name, string Text)> Sources { get; }

    /// <summary>Those of the sources that are given to the compiler.</summary>
    public IReadOnlyList<string> Compiled { get; }

    /// <summary>The files that say what it was made from.</summary>
    public IReadOnlyList<(string Name, string Text)> Records { get; }

    public IEnumerable<string> Warnings => new[]
    {
        Scenario.Converters.Count > 1 ? "The scenario has several converters. Only the first is exported." : null,
        Scenario.Events.Any(e => e.Kind == EventKind.Setpoint)
            ? "Set-point events are not exported. Drive the inputs p_ref_w and q_ref_var instead." : null,
        SetPointReach.ShapesOtherSettings(Scenario.Control)
            ? "This law works other settings out from the set point. They keep their values when the inputs change it." : null,
    }.OfType<string>();

    /// <summary>Writes all that needs no compiler, after moving an earlier export aside. An FMU then has no binary.</summary>
    public void Save(string folder, Action<string?> warn)
    {
        string[] libraries = ["dcvoc.dll", "dcvoc_32.dll", "dcvoc.so", "dcvoc_32.so", "dcvoc.dylib"];
        warn(EarlierResults.KeepFolder(
            folder, [.. Embedded.In(Folder), SettingsHeader.Name, RecordFile, ParametersFile, FmuFile.Name, .. libraries]));
        foreach ((string name, string text) in Sources.Concat(Records).Append((CMakeFile, Embedded.Text(Folder + CMakeFile))))
        {
            AtomicFile.WriteText(Path.Combine(folder, name), text);
        }

        Save(folder, []);
    }

    /// <summary>Adds binaries, one for each platform, to what has been saved. Returns the files that a simulator takes.</summary>
    public IReadOnlyList<string> Save(string folder, IReadOnlyList<Binary> binaries)
    {
        if (Format == ExportFormat.Fmu)
        {
            FmuFile.Save(Path.Combine(folder, FmuFile.Name), this, binaries);
            return [Path.Combine(folder, FmuFile.Name)];
        }

        foreach (Binary binary in binaries)
        {
            using var file = new AtomicFile(Path.Combine(folder, binary.Platform.Library));
            file.Stream.Write(binary.Bytes);
            file.Commit();
        }

        return [.. binaries.Select(binary => Path.Combine(folder, binary.Platform.Library))];
    }

    private static byte[] Hash(IEnumerable<string> texts) =>
        SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\0', texts).ReplaceLineEndings("\n")));

    [GeneratedRegex(@"#define ExportedController_BYTES (\d+)")]
    private static partial Regex BytesMacro();
}
