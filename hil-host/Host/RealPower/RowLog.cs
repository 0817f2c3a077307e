using System.Numerics;
using Dcvoc.Host.Judging;
using Dcvoc.Host.Link;
using Dcvoc.Host.Plant;

namespace Dcvoc.Host.RealPower;

/// <summary>Rows that the link did not carry in time. It is <paramref name="Eventful"/> if anything changed across it.</summary>
internal sealed record RowGap(double StartS, double LengthS, bool Eventful);

/// <summary>
/// A device's telemetry with real power, evenly spaced. That device never waits for the link, so rows can be lost. They are
/// filled in as the waveform went before, and noted.
/// </summary>
internal sealed class RowLog(double stepS, double nominalHz)
{
    /// <summary>Rows that go on within this of what was filled in have missed nothing.</summary>
    private const double SamePu = 0.05;

    private readonly List<Row> _rows = [];
    private readonly List<RowGap> _gaps = [];

    /// <summary>The device's own clock.</summary>
    public double TimeS => _rows.Count * stepS;

    public ConverterFlags Flags => _rows.Count == 0 ? default : _rows[^1].Flags;

    /// <summary>When the gates came on, or null.</summary>
    public double? OnS { get; private set; }

    /// <summary>When they went off again, or null.</summary>
    public double? OffS { get; private set; }

    public IReadOnlyList<RowGap> Gaps => _gaps;

    public void Add(Row row)
    {
        int lost = _rows.Count == 0 ? 0 : (row.Number - _rows.Count) & ushort.MaxValue;
        if (lost > 0)
        {
            (double startS, Func<Row> next) = (TimeS, Continuation());
            for (int n = 0; n < lost; n++)
            {
                _rows.Add(next());
            }

            Row expected = next();
            bool moved = Math.Max((row.U - expected.U).Magnitude, (row.I - expected.I).Magnitude) > SamePu;
            _gaps.Add(new RowGap(startS, lost * stepS, moved || row.Flags.State != expected.Flags.State));
        }

        OnS ??= row.Flags.Switching ? TimeS : null;
        OffS ??= OnS is not null && !row.Flags.Switching ? TimeS : null;
        _rows.Add(row);
    }

    public Measurement Between(double fromS, double toS)
    {
        List<Row> rows = _rows[Math.Max(0, (int)Math.Round(fromS / stepS))..(int)Math.Round(toS / stepS)];
        return new Measurement(stepS, [.. rows.Select(row => row.U)], [.. rows.Select(row => row.I)])
        {
            Flags = [.. rows.Select(row => row.Flags)],
            Peak = [.. rows.Select(row => row.PeakCurrent)],
            FrequencyHz = [.. rows.Select(row => nominalHz + row.DeviationHz)],
        };
    }

    /// <summary>
    /// What gives the next row from those before. A sine has x(n) = c·x(n − k) − x(n − 2k) in both sequences, where c is
    /// fitted to the last cycles' voltage. With k a quarter cycle, noise stays small.
    /// </summary>
    private Func<Row> Continuation()
    {
        int k = (int)Math.Round(1 / (4 * nominalHz * stepS));
        int[] last = [.. Enumerable.Range(0, _rows.Count).Skip(2 * k).TakeLast(20 * k)];
        double c = last.Sum(n => ((_rows[n].U + _rows[n - (2 * k)].U) * Complex.Conjugate(_rows[n - k].U)).Real)
            / last.Sum(n => Math.Pow(_rows[n - k].U.Magnitude, 2));
        Complex On(Func<Row, Complex> x) => (c * x(_rows[^k])) - x(_rows[^(2 * k)]);
        return () => Math.Abs(c) < 1 ? _rows[^1] with { U = On(row => row.U), I = On(row => row.I) } : _rows[^1];
    }
}
