using System.ComponentModel;
using Dcvoc.Firmware;
using Dcvoc.Host;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Bench.Desk;

[Description("A capture, with what has been worked out from it.")]
internal sealed record Shot(
    int Id,
    DateTimeOffset At,
    Capture Capture,
    [Description("One for each channel.")] Spectrum[] Spectra,
    [Description("By signal, how it answered at time 0.")] Dictionary<string, StepResponse> Steps,
    [Description("By signal, the way to physical units at the rating of the capture.")] Dictionary<string, Scale> Scales,
    [Description("Whether it is the record of a trip, and not from the scope.")] bool OfTrip,
    string[] Warnings)
{
    /// <summary>A change of less than this, in the signal's unit, is no step.</summary>
    private const double LeastStep = 0.02;

    public static Shot Of(int id, DateTimeOffset at, Capture capture, IEnumerable<string> warnings)
    {
        bool ofTrip = Enum.GetValues<ScopeTrigger>().All(trigger => Names.Of(trigger) != capture.Cause);
        var steps = new Dictionary<string, StepResponse>();
        var notes = new List<string>(warnings);
        foreach (CaptureChannel channel in ofTrip ? [] : capture.Channels)
        {
            if (StepOf(capture, channel, notes.Add) is { } step)
            {
                steps[channel.Name] = step;
            }
        }

        Spectrum[] spectra =
            [.. capture.Channels.Select(channel => Spectrum.Of(channel.Values, capture.StepS, capture.NominalHz))];
        IEnumerable<string> perUnit = capture.Channels.Where(channel => channel.Unit == "pu").Select(channel => channel.Name);
        return new Shot(id, at, capture, spectra, steps, Scale.Of(perUnit, BasesOf(capture)), ofTrip, [.. notes.Distinct()]);
    }

    public static Bases BasesOf(Capture capture) => Bases.Of(ParameterFile.Of(
        from key in Bases.Keys
        where capture.Settings?[key.Key] is not null
        select new TomlEntry(key.Key, $"{capture.Settings![key.Key]}", "The capture")).Over(new ParameterSet()));

    private static StepResponse? StepOf(Capture capture, CaptureChannel channel, Action<string> warn)
    {
        double[] values = [.. channel.Values.Select(value => (double)value)];
        StepResponse? Measure(double[] line) => StepResponse.Of(line, capture.StepS, capture.TriggerIndex, LeastStep);
        if (Measure(values) is not { } step)
        {
            return null;
        }

        // What swings by more than it moves is a wave, whose mean shifts a little with where the capture cuts it.
        double swing = values.Take(capture.TriggerIndex).Max(value => Math.Abs(value - step.Initial));
        if (swing > Math.Abs(step.Final - step.Initial))
        {
            return step with { RiseS = null, ResponseS = null, OvershootPercent = null };
        }

        int cycle = (int)Math.Round(1 / (capture.NominalHz * capture.StepS));
        if (step.RiseS is null && cycle > 1 && Measure(Mean(values, cycle)) is { RiseS: not null } calmer)
        {
            warn($"{channel.Name} ripples, so its step is measured on the mean over a cycle, which is slower.");
            return calmer;
        }

        return step;
    }

    /// <summary>The mean of <paramref name="count"/> values around each one. At the ends the window stays whole.</summary>
    private static double[] Mean(double[] values, int count) => count >= values.Length
        ? values
        : [.. values.Select((_, n) =>
            new ArraySegment<double>(values, Math.Clamp(n - (count / 2), 0, values.Length - count), count).Average())];
}
