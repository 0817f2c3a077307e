using System.Numerics;
using System.Text.Json;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Commissioning;

/// <summary>A step that has been taken, and what it found, a sentence each.</summary>
internal sealed record StepRecord(string Title, bool Passed, string[] Findings);

/// <summary>All that the procedure knows so far. It is saved after each step, so that another run can go on from there.</summary>
internal sealed record Logbook
{
    public const string FileName = "commission.json";

    private const int Version = 1;

    public int FormatVersion { get; init; } = Version;

    public required Board Board { get; init; }

    /// <summary>The converter as its user described it: each parameter's value in millionths, by key.</summary>
    public required Dictionary<string, long> Described { get; init; }

    /// <summary>The parameters that have been measured, in the same form.</summary>
    public Dictionary<string, long> Found { get; init; } = [];

    public List<StepRecord> Steps { get; init; } = [];

    /// <summary>What each input of the ADC reads with everything off, in counts.</summary>
    public double[] Offsets { get; set; } = [];

    public double? DcPu { get; set; }

    public ShortTest? ShortTest { get; set; }

    /// <summary>This and the next are all that lies beyond the filter, with any transformer.</summary>
    public double? LineRPu { get; set; }

    public double? LineXPu { get; set; }

    /// <summary>The test with the drivers unplugged comes just before, and its mode is no part of the description.</summary>
    public static Logbook Begin(ParameterSet described, Board board) => new()
    {
        Described = Parameters.All.Except([Parameters.DriversUnplugged]).ToDictionary(p => p.Key, described.Get),
        Board = board,
    };

    /// <summary>Null if the folder has none.</summary>
    public static Logbook? Load(string folder)
    {
        string path = Path.Combine(folder, FileName);
        if (!File.Exists(path))
        {
            return null;
        }

        InputException Unusable(string why) => new($"{path} {why}. Begin again with --restart, which keeps a copy of it.");
        try
        {
            Logbook logbook = JsonSerializer.Deserialize<Logbook>(TextFile.Read(path), Names.StrictJson)
                ?? throw new JsonException();
            return logbook.FormatVersion != Version ? throw Unusable($"has format version {logbook.FormatVersion}, not {Version}")
                : logbook.Steps.Contains(null!) || (logbook.Passed > 0 && logbook.Offsets.Length != Adc.Inputs)
                    ? throw new JsonException()
                : Validation.Refusal(logbook.DescribedSet()) is { } reason ? throw Unusable($"holds refused settings: {reason}")
                : logbook;
        }
        catch (JsonException)
        {
            throw Unusable("is damaged");
        }
    }

    /// <summary>How many steps have passed.</summary>
    public int Passed => Steps.Count(step => step.Passed);

    public ParameterSet DescribedSet() => Over(new ParameterSet(), Described);

    /// <summary>The description, corrected by what has been measured.</summary>
    public ParameterSet FoundSet()
    {
        ParameterSet set = Over(DescribedSet(), Found);
        if (Found.ContainsKey(Parameters.FilterGridL.Key) && PhysicalMarks.Has(set, Parameters.FilterL))
        {
            PhysicalMarks.Set(set, Parameters.FilterGridL, true);
        }

        return set;
    }

    /// <summary>No measurement tells a transformer from the line. So it is as described, if there is room for that.</summary>
    public (Complex Transformer, Complex Line) BeyondFilter(Complex transformer)
    {
        var whole = new Complex(LineRPu.GetValueOrDefault(), LineXPu.GetValueOrDefault());
        transformer = new Complex(Math.Min(transformer.Real, whole.Real), Math.Min(transformer.Imaginary, whole.Imaginary));
        return (transformer, whole - transformer);
    }

    /// <summary>What the procedure leaves, which has no set point: the first arming must not offer full power.</summary>
    public ParameterSet Outcome() => Over(FoundSet(), new() { [Parameters.PRef.Key] = 0, [Parameters.QRef.Key] = 0 });

    public void Find(Parameter parameter, double value) => Found[parameter.Key] = Parameter.Millionths(value);

    public void Save(string folder) =>
        AtomicFile.WriteText(Path.Combine(folder, FileName), JsonSerializer.Serialize(this, Names.Json) + "\n");

    private static ParameterSet Over(ParameterSet set, Dictionary<string, long> values)
    {
        foreach (Parameter parameter in Parameters.All.Where(p => values.ContainsKey(p.Key)))
        {
            set.Set(parameter, values[parameter.Key]);
        }

        return set;
    }
}
