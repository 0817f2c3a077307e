namespace Dcvoc.Files.Recordings.Tables;

/// <summary>One time base of a table, and the channels that have it.</summary>
internal sealed class Timeline(TimeAxis axis, TimeCells cells, Column[] columns, Recording recording)
{
    private readonly RoundedTimes _rounding = new();

    public TimeAxis Axis { get; } = axis;

    public TimeCells Cells { get; } = cells;

    public Recording Recording { get; } = recording;

    /// <summary>Whether a row has none of its channels' values, as where they are fewer than another's.</summary>
    public bool HasNothingIn(double[] row) => columns.All(column => double.IsNaN(row[column.Position]));

    public void Add(LineReader lines, double time, double[] row)
    {
        time += Axis.Fraction is { } fraction ? row[fraction.Position] * Units.Seconds(fraction.Name)!.Value : 0;
        Recording.AddTime(Axis.StartS + time);
        int last = Recording.Samples - 1;
        double stepS = last == 0 ? 1 : Recording.Times[last] - Recording.Times[last - 1];
        if (stepS < 0)
        {
            throw lines.Error($"time goes backwards, by {-stepS:G4} s. The rows must be in order, and from one capture.");
        }

        for (int i = 0; i < columns.Length; i++)
        {
            Recording.Channels[i].Add(row[columns[i].Position]);
        }

        _rounding.See(time);
    }

    public Recording Finish()
    {
        _rounding.Straighten(Recording);
        Recording.StartS += Cells.OriginS;
        CheckRepeats();
        double meanS = Recording.Samples == 0 ? throw Recording.Error("a time column of it is empty.")
            : Recording.DurationS / (Recording.Samples - 1);
        Recording.Warnings.AddRange(Axis.Warning is null ? [] : [Axis.Warning]);
        if (Axis.Stated is { } stated && Math.Abs(meanS - stated.StepS) > 0.002 * meanS + stated.RoundingS)
        {
            Recording.Warnings.Add($"The header states a step of {stated.StepS:G6} s, but the time column advances by "
                + $"{meanS:G6} s a row. The time column is used.");
        }

        return Recording;
    }

    // Rounding makes rows repeat a time, between steps of one size. So does a solver at each edge, between steps of any size.
    private void CheckRepeats()
    {
        Series<double> times = Recording.Times;
        (long repeats, long even, double lastS) = (0, 0, 0);
        for (int i = 1; i < times.Count; i++)
        {
            double stepS = times[i] - times[i - 1];
            (repeats, even, lastS) = stepS == 0 ? (repeats + 1, even, lastS)
                : (repeats, even + (Math.Abs(stepS - lastS) < 1e-3 * stepS || lastS == 0 ? 1 : 0), stepS);
        }

        if (repeats > 20 && 10 * repeats > times.Count && 2 * even >= times.Count - 1 - repeats)
        {
            string fact = $"{repeats} of the {times.Count} rows repeat the time before.";
            Recording.Warnings.Add(5 * repeats > 3 * times.Count
                ? throw Recording.Error($"{fact} Save the time with more digits.")
                : $"{fact} Unless a solver wrote them so, save the time with more digits.");
        }
    }
}
