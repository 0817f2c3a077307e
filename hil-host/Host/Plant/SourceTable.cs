using System.Globalization;
using System.Numerics;
using Dcvoc.Files;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Plant;

/// <summary>
/// A stretch of an AC source's output: each phase's RMS voltage to neutral and its angle, and the frequency. The voltages and
/// the frequency go to their end values in a straight line.
/// </summary>
internal sealed record SourceSegment(
    double StartS, double DurationS, double[] Volts, double[] AnglesDeg, double Hz, double[] EndVolts, double EndHz)
{
    public double EndS => StartS + DurationS;

    public bool Ramps => Hz != EndHz || !Volts.SequenceEqual(EndVolts);
}

/// <summary>A scenario's events as a lab's AC source takes them. After the last segment, the source stays as it is.</summary>
internal sealed record SourceTable(IReadOnlyList<SourceSegment> Segments)
{
    /// <summary>The length of the steady segments before and after the events.</summary>
    public const double SteadyS = 0.2;

    /// <summary>An event that lasts to a test's end goes on for this much longer, in which the converter stops.</summary>
    private const double HoldS = 2;

    /// <summary>A segment's angles are constant, so one in which they move is cut into pieces of about this.</summary>
    private const double PieceDeg = 3;

    private const int FormatVersion = 1;
    private const double Instant = 1e-7;

    private static readonly string[] s_columns =
    [
        "start_s", "duration_s", "ua_v", "ub_v", "uc_v", "angle_a_deg", "angle_b_deg", "angle_c_deg", "frequency_hz",
        "ua_end_v", "ub_end_v", "uc_end_v", "frequency_end_hz", "format_version",
    ];

    /// <summary>The scenario's time at which the second segment starts.</summary>
    public double FirstEventS { get; private init; }

    /// <summary>Whether the source is still off its steady state at the scenario's end.</summary>
    public bool Lasts { get; private init; }

    public double DurationS => Segments[^1].EndS;

    public static bool Plays(GridEvent e) => e.Kind <= EventKind.Frequency;

    /// <summary>Null if the scenario asks nothing of the source.</summary>
    public static SourceTable? Of(Scenario scenario)
    {
        scenario = scenario.WithoutEvents(e => !Plays(e) || e[GridEvent.At] >= scenario.DurationS);
        if (scenario.Events.Count == 0)
        {
            return null;
        }

        (var source, var steady) = (new GridSource(scenario), new GridSource(scenario.WithoutEvents(_ => true)));
        double firstS = scenario.Events.Min(e => e[GridEvent.At]);
        double lastS = scenario.DurationS - Instant;
        bool lasts = source.PositiveAt(lastS) != steady.PositiveAt(0)
            || Math.Abs(source.FrequencyAt(lastS) - steady.FrequencyAt(0)) > Instant;
        double endS = lasts ? scenario.DurationS + HoldS : source.Starts.Last(timeS => timeS < lastS);
        double[] edges = [.. source.Starts.Where(timeS => timeS >= firstS && timeS < endS), endS];

        List<SourceSegment> segments = [];
        void Add(GridSource from, double startS, double stopS)
        {
            double[] Volts(double timeS) => [.. Phasors(from, scenario, timeS)
                .Select(u => Math.Round(u.Magnitude * scenario.Bases.VoltageV / Math.Sqrt(3), 2))];
            segments.Add(new SourceSegment(
                Math.Round(segments.LastOrDefault()?.EndS ?? 0, 6), Math.Round(stopS - startS, 6), Volts(startS),
                Angles(from, scenario, (startS + stopS) / 2), Math.Round(from.FrequencyAt(startS), 3), Volts(stopS - Instant),
                Math.Round(from.FrequencyAt(stopS - Instant), 3)));
        }

        Add(steady, -SteadyS, 0);
        foreach ((double startS, double stopS) in edges.Zip(edges.Skip(1)).Where(span => span.Second - span.First > 10 * Instant))
        {
            double turnDeg = Angles(source, scenario, startS + Instant)
                .Zip(Angles(source, scenario, stopS - Instant), (a, b) => Math.Abs(Math.IEEERemainder(a - b, 360))).Max();
            int pieces = 1 + (int)(turnDeg / PieceDeg);
            for (int n = 0; n < pieces; n++)
            {
                Add(source, double.Lerp(startS, stopS, (double)n / pieces), double.Lerp(startS, stopS, (n + 1.0) / pieces));
            }
        }

        Add(steady, -SteadyS, 0);
        return new SourceTable(segments) { FirstEventS = firstS, Lasts = lasts };
    }

    /// <summary>Reads what <see cref="ToCsv"/> writes. The segments follow each other, whatever their <c>start_s</c>.</summary>
    public static SourceTable Parse(string text, string name)
    {
        (int Index, string[] Item)[] lines =
        [
            .. text.Split('\n').Select(line => line.Split(',').Select(cell => cell.Trim().Trim('"')).ToArray()).Index()
                .Where(line => line.Item.Any(cell => cell.Length > 0)),
        ];
        if (lines.Length < 2 || s_columns.Except(lines[0].Item).Any())
        {
            throw new InputException($"{name} is no table of segments. That has the line {string.Join(',', s_columns)}, " +
                "and then a line for each segment.");
        }

        List<SourceSegment> segments = [];
        foreach ((int index, string[] cells) in lines[1..])
        {
            double Read(string column)
            {
                (double least, double most) = column.Split('_')[^1] switch
                {
                    "deg" => (-360, 360),
                    "hz" => (30, 110),
                    "version" => (FormatVersion, FormatVersion),
                    _ => (0, 1e6),
                };
                string? cell = cells.ElementAtOrDefault(Array.IndexOf(lines[0].Item, column));
                return double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                    && value >= least && value <= most ? value
                    : throw new InputException($"{name}, line {index + 1}: {column} is \"{cell}\", and must be " +
                        (least == most ? $"{least}." : $"a number from {least} to {most}."));
            }

            double[] row = [.. s_columns.Select(Read)];
            segments.Add(new SourceSegment(
                segments.LastOrDefault()?.EndS ?? 0, row[1], row[2..5], row[5..8], row[8], row[9..12], row[12]));
        }

        return new SourceTable(segments);
    }

    public string ToCsv() => string.Concat(Segments
        .Select(s => string.Join<double>(
            ',', [s.StartS, s.DurationS, .. s.Volts, .. s.AnglesDeg, s.Hz, .. s.EndVolts, s.EndHz, FormatVersion]))
        .Prepend(string.Join(',', s_columns)).Select(line => line + "\n"));

    /// <summary>For a person to key in.</summary>
    public override string ToString()
    {
        static string Line(string when, double[] volts, double[] angles, double hz) =>
            $"{when}{string.Concat(volts.Zip(angles, (v, deg) => $"{v,9:0.0} V {deg,6:0.0} deg"))}{hz,9:0.000} Hz";
        return string.Join('\n', Segments
            .Select(s => Line($"{s.StartS,9:0.000} s{s.DurationS,9:0.000} s", s.Volts, s.AnglesDeg, s.Hz)
                + (s.Ramps ? "\n" + Line($"{"ramping to",22}", s.EndVolts, s.AnglesDeg, s.EndHz) : ""))
            .Prepend($"{"start",11}{"duration",11}{"phase a",22}{"phase b",22}{"phase c",22}{"frequency",12}"));
    }

    /// <summary>A phase with no voltage has the angle of the positive sequence's, or else its usual one.</summary>
    private static double[] Angles(GridSource source, Scenario scenario, double timeS) =>
    [
        .. Phasors(source, scenario, timeS).Select((u, k) => u.Magnitude > Instant ? u
                : (source.PositiveAt(timeS) + Instant) * Complex.Conjugate(SpaceVector.Axis(k)))
            .Select(u => Math.Round(double.RadiansToDegrees(u.Phase), 2) + 0.0),
    ];

    /// <summary>
    /// Types B and E have a zero sequence as large as their negative one. Three wires do not pass it, but with it only
    /// amplitudes change, which every source can do.
    /// </summary>
    private static IEnumerable<Complex> Phasors(GridSource source, Scenario scenario, double timeS)
    {
        GridEvent? sag = scenario.Events.Where(e => e.Kind == EventKind.Sag).LastOrDefault(e =>
            e.Occurrences.Any(span => span.StartS <= timeS && timeS < span.EndS + e[GridEvent.Return]));
        (Complex positive, Complex negative) = (source.PositiveAt(timeS), source.NegativeAt(timeS));
        Complex zero = sag is not null && GridEvent.Type.Choices[(int)sag[GridEvent.Type]] is "B" or "E" ? negative : 0;
        return Enumerable.Range(0, 3).Select(SpaceVector.Axis)
            .Select(axis => (positive * Complex.Conjugate(axis)) + (negative * axis) + zero);
    }
}
