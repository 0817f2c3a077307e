using Dcvoc.Files.Export;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Runs;

namespace Dcvoc.Host.Results;

/// <summary>Writes a run's rows, as they come, to each of some files.</summary>
internal sealed class TraceFile : ISampleSink, IDisposable
{
    /// <summary>Scripts find columns by name. Add new ones at the end.</summary>
    private static readonly TableColumn[] s_columns =
    [
        new("t_s", "s"), new("u_pu", "pu"), new("i_pu", "pu"), new("p_pu", "pu"), new("q_pu", "pu"), new("i_peak_pu", "pu"),
        new("ua_pu", "pu"), new("ub_pu", "pu"), new("uc_pu", "pu"), new("ia_pu", "pu"), new("ib_pu", "pu"), new("ic_pu", "pu"),
        new("frequency_hz", "Hz"), new("state", ""), new("limiter", ""),
    ];

    private readonly List<ITableWriter> _writers = [];
    private readonly int _samplesPerRow;
    private long _samples;
    private double _peak;

    public TraceFile(TestPlan plan, IEnumerable<string> paths)
    {
        _samplesPerRow = plan.RowEvery / plan.SampleEvery;
        _writers.AddRange(paths.Select(path => TableWriter.Create(path, s_columns, plan.NominalHz)));
    }

    public void Add(in Sample sample)
    {
        _peak = Math.Max(_peak, sample.PeakCurrent);
        if (_samples++ % _samplesPerRow != 0)
        {
            return;
        }

        (double ua, double ub, double uc) = SpaceVector.Phases(sample.U);
        (double ia, double ib, double ic) = SpaceVector.Phases(sample.I);
        ReadOnlySpan<double> row =
        [
            sample.TimeS, sample.U.Magnitude, sample.I.Magnitude, sample.Power.Real, sample.Power.Imaginary, _peak,
            ua, ub, uc, ia, ib, ic, sample.FrequencyHz, (int)sample.Flags.State, (int)sample.Flags.Limiter,
        ];
        foreach (ITableWriter writer in _writers)
        {
            writer.Write(row);
        }

        _peak = 0;
    }

    public void Commit() => _writers.ForEach(writer => writer.Commit());

    public void Dispose() => _writers.ForEach(writer => writer.Dispose());
}
