using Dcvoc.Files.Export;
using Dcvoc.Firmware;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Results;

/// <summary>What a run's trace is written as.</summary>
/// <param name="Extensions">The formats besides CSV, such as <c>.mat</c>.</param>
/// <param name="Physical">Whether each column in per unit gets a twin in physical units.</param>
internal sealed record TraceForm(IReadOnlyList<string> Extensions, bool Physical)
{
    private const double HugeBytes = 1e9;

    /// <summary>Whether the samples have the law's own signals.</summary>
    public bool WithLaw { get; init; }

    public IEnumerable<string> AllExtensions => Extensions.Prepend(".csv").Distinct();

    /// <summary>A warning if the traces will be huge, or null.</summary>
    public string? SizeWarning(TestPlan plan)
    {
        // For each value: its text, or 8 bytes in a .mat, or 2 in COMTRADE.
        double valueBytes = AllExtensions.Sum(extension => extension switch { ".csv" => 9, ".mat" => 8, _ => 2 });
        long rows = (plan.Steps / plan.RowEvery) + 1;
        double bytes = rows * valueBytes * plan.Converters.Sum(converter => TraceFile.Columns(converter, this).Length);
        return bytes < HugeBytes ? null
            : $"The trace will take about {bytes / 1e9:0.#} GB, in {rows:N0} rows. For a smaller one, press Ctrl-C, and raise " +
                $"{Keys.RowPeriod.Key} or lower {Keys.Duration.Key}. The measures do not depend on {Keys.RowPeriod.Key}.";
    }
}

/// <summary>A column, with the per-unit one that it comes from and what multiplies that.</summary>
internal sealed record TraceColumn(TableColumn Column, int Source, double Factor = 1);

/// <summary>Writes one converter's rows, as they come, in each format.</summary>
internal sealed class TraceFile : ISampleSink, IDisposable
{
    /// <summary>Scripts find these by name and by place. The DC voltage, physical twins and law's signals follow.</summary>
    private static readonly TableColumn[] s_columns =
    [
        new("t_s", "s"), new("u_pu", "pu"), new("i_pu", "pu"), new("p_pu", "pu"), new("q_pu", "pu"), new("i_peak_pu", "pu"),
        new("ua_pu", "pu"), new("ub_pu", "pu"), new("uc_pu", "pu"), new("ia_pu", "pu"), new("ib_pu", "pu"), new("ic_pu", "pu"),
        new("frequency_hz", "Hz"), new("state", ""), new("limiter", ""), new("dc_pu", "pu"),
    ];

    private readonly List<ITableWriter> _writers = [];
    private readonly TraceColumn[] _columns;
    private readonly double[] _row;
    private readonly int _samplesPerRow;
    private long _samples;
    private double _peak;

    public TraceFile(TestPlan plan, int converter, string folder, TraceForm form)
    {
        _samplesPerRow = plan.RowEvery / plan.SampleEvery;
        _columns = Columns(plan.Converters[converter], form);
        _row = new double[_columns.Length];
        _writers.AddRange(form.AllExtensions.Select(extension => TableWriter.Create(
            Path.Combine(folder, Name(converter) + extension), [.. _columns.Select(c => c.Column)], plan.NominalHz,
            new Moments(plan).Event is { StartS: > 0 } e ? e.StartS : 0)));
    }

    /// <summary>The names of every file that a trace may be.</summary>
    public static string[] Files { get; } =
    [
        .. from stem in new[] { "trace", "trace-converter*" }
           from extension in new[] { ".csv", ".mat", ".cfg", ".dat" }
           select stem + extension,
    ];

    public static string Name(int converter) => converter == 0 ? "trace" : $"trace-converter{converter}";

    public static TraceColumn[] Columns(Scenario converter, TraceForm form)
    {
        TableColumn[] own = converter.HasDcLink ? s_columns : s_columns[..^1];
        Units units = Units.For(converter, UnitSystem.Si);
        return
        [
            .. own.Select((column, index) => new TraceColumn(column, index)),
            .. from column in own.Index()
               where form.Physical && column.Item.Unit == "pu"
               let twin = units.Scale(column.Item.Name)
               select new TraceColumn(new(twin.Name, twin.Unit), column.Index, twin.Factor),
            .. from name in LawInfo.Of(converter.Control).Signals.Index()
               where form.WithLaw
               select new TraceColumn(new($"law_{name.Item}", ""), s_columns.Length + name.Index),
        ];
    }

    public void Add(in Sample sample)
    {
        _peak = double.MaxNative(_peak, sample.PeakCurrent);
        if (_samples++ % _samplesPerRow != 0)
        {
            return;
        }

        (double ua, double ub, double uc) = SpaceVector.Phases(sample.U);
        (double ia, double ib, double ic) = SpaceVector.Phases(sample.I);
        ReadOnlySpan<double> values =
        [
            sample.TimeS, sample.Voltage, sample.Current, sample.Power.Real, sample.Power.Imaginary, _peak,
            ua, ub, uc, ia, ib, ic, sample.FrequencyHz, (int)sample.Flags.State, (int)sample.Flags.Limiter, sample.DcPu,
            sample.Law.X, sample.Law.Y, sample.Law.Z, sample.Law.W,
        ];
        for (int index = 0; index < _row.Length; index++)
        {
            _row[index] = values[_columns[index].Source] * _columns[index].Factor;
        }

        foreach (ITableWriter writer in _writers)
        {
            writer.Write(_row);
        }

        _peak = 0;
    }

    public void Commit() => _writers.ForEach(writer => writer.Commit());

    public void Dispose() => _writers.ForEach(writer => writer.Dispose());
}
