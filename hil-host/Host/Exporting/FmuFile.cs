using System.IO.Compression;
using System.Text;
using System.Xml.Linq;
using Dcvoc.Files;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Exporting;

/// <summary>The zip of an FMI 2.0 co-simulation FMU, and its <c>modelDescription.xml</c>.</summary>
internal static class FmuFile
{
    public const string Name = "dcvoc.fmu";

    /// <summary>Each unit as powers of the SI's own.</summary>
    private static readonly (string Name, int Kg, int M, int S, int A)[] s_units =
    [
        ("V", 1, 2, -3, -1), ("A", 0, 0, 0, 1), ("W", 1, 2, -3, 0), ("var", 1, 2, -3, 0), ("Hz", 0, 0, -1, 0), ("s", 0, 0, 1, 0),
    ];

    public static void Save(string path, ControllerExport export, IEnumerable<Binary> binaries)
    {
        using var file = new AtomicFile(path);
        using (var zip = new ZipArchive(file.Stream, ZipArchiveMode.Create, leaveOpen: true))
        {
            void Add(string name, byte[] bytes)
            {
                using Stream entry = zip.CreateEntry(name).Open();
                entry.Write(bytes);
            }

            string xml = $"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{Description(export)}\n";
            Add("modelDescription.xml", Encoding.UTF8.GetBytes(xml));
            foreach ((string name, string text) in export.Sources)
            {
                Add($"sources/{name}", Encoding.UTF8.GetBytes(text));
            }

            foreach ((string name, string text) in export.Records)
            {
                Add($"resources/{name}", Encoding.UTF8.GetBytes(text));
            }

            foreach (Binary binary in binaries)
            {
                Add($"binaries/{binary.Platform.Name}/dcvoc{binary.Platform.Extension}", binary.Bytes);
            }
        }

        file.Commit();
    }

    private static XElement Description(ControllerExport export)
    {
        (IReadOnlyList<Port> inputs, IReadOnlyList<Port> outputs) = (export.Signals.Inputs, export.Signals.Outputs);
        IEnumerable<(Port Port, string Causality)> variables =
            [.. inputs.Select(p => (p, "input")), .. outputs.Select(p => (p, "output")), (Signals.Start, "parameter")];
        return Element(
            "fmiModelDescription",
            [
                ("fmiVersion", "2.0"), ("modelName", "dcvoc"), ("guid", export.Id), ("description", export.Description),
                ("version", Device.FirmwareVersion), ("license", "MIT"),
                ("generationTool", $"dcvoc {Device.FirmwareVersion}, build {ControllerExport.Build}"),
                ("variableNamingConvention", "flat"), ("numberOfEventIndicators", 0),
            ],
            Element(
                "CoSimulation",
                [
                    ("modelIdentifier", "dcvoc"), ("canHandleVariableCommunicationStepSize", false),
                    ("canNotUseMemoryManagementFunctions", true), ("canGetAndSetFMUstate", true), ("canSerializeFMUstate", true),
                ],
                Element("SourceFiles", [], export.Compiled.Select(name => Element("File", [("name", name)])))),
            Element("UnitDefinitions", [], s_units.Select(unit => Element(
                "Unit", [("name", unit.Name)],
                Element("BaseUnit", [("kg", unit.Kg), ("m", unit.M), ("s", unit.S), ("A", unit.A)])))),
            Element(
                "LogCategories", [],
                Element("Category", [("name", "logStatusWarning")]), Element("Category", [("name", "logStatusError")])),
            Element("DefaultExperiment", [("startTime", 0), ("stepSize", export.Scenario.Control.StepS)]),
            Element("ModelVariables", [], variables.Select((item, reference) => Variable(item.Port, item.Causality, reference))),

            // No output follows an input at once, so a loop through the FMU is not algebraic.
            Element("ModelStructure", [], Element("Outputs", [], outputs.Select(
                (_, at) => Element("Unknown", [("index", inputs.Count + at + 1), ("dependencies", "")])))));
    }

    private static XElement Variable(Port port, string causality, int reference) => Element(
        "ScalarVariable",
        [
            ("name", port.Name), ("valueReference", reference), ("description", port.Description), ("causality", causality),
            ("variability", causality == "parameter" ? "fixed" : "discrete"), ("initial", causality == "input" ? null : "exact"),
        ],
        Element("Real", [("unit", port.Unit == "" ? null : port.Unit), ("start", port.Start)]));

    private static XElement Element(string name, (string Name, object? Value)[] attributes, params object[] children) => new(
        name, attributes.Where(item => item.Value is not null).Select(item => new XAttribute(item.Name, item.Value!)), children);
}
