using System.ComponentModel;
using Dcvoc.Files;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Measures;
using Texts = System.Collections.Generic.Dictionary<string, string>;

namespace Dcvoc.Bench.Desk;

[Description("A capture, with what has been worked out from it.")]
internal sealed record Shot(
    int Id,
    DateTimeOffset At,
    Capture Capture,
    [Description("One for each channel.")] Spectrum[] Spectra,
    [Description("By signal, how it answered at time 0.")] Dictionary<string, StepResponse> Steps,
    [Description("Those in use when the capture ended.")] Texts Parameters,
    string[] Warnings)
{
    /// <summary>A change of less than this, in the signal's unit, is no step.</summary>
    private const double LeastStep = 0.02;

    public static Shot Of(int id, DateTimeOffset at, Capture capture, Texts parameters, IEnumerable<string> warnings)
    {
        var steps = new Dictionary<string, StepResponse>();
        var smoothed = new List<string>();
        int cycle = (int)Math.Round(1 / (capture.NominalHz * capture.StepS));
        foreach (CaptureChannel channel in capture.Channels)
        {
            double[] values = [.. channel.Values.Select(value => (double)value)];
            StepResponse? Measure(double[] line) => StepResponse.Of(line, capture.StepS, capture.TriggerIndex, LeastStep);
            if (Measure(values) is not { } step)
            {
                continue;
            }

            if (step.RiseS is null && cycle > 1 && Measure(Mean(values, cycle)) is { RiseS: not null } calmer)
            {
                step = calmer;
                smoothed.Add($"{channel.Name} ripples, so its step is measured on the mean over a cycle, which is slower.");
            }

            steps[channel.Name] = step;
        }

        Spectrum[] spectra = [.. capture.Channels.Select(channel => Spectrum.Of(channel.Values, capture.StepS, capture.NominalHz))];
        return new Shot(id, at, capture, spectra, steps, parameters, [.. warnings.Union(smoothed)]);
    }

    /// <summary>Checks a capture that comes from a request or a file.</summary>
    public static Capture Sound(Capture capture) =>
        capture is { Channels: [{ Values.Length: > 0 }, ..], StepS: > 0, NominalHz: > 0 }
        && capture.Channels.All(channel => channel?.Values.Length == capture.Samples)
            ? capture
            : throw new InputException("The capture is empty, or its channels differ in length.");

    /// <summary>The mean of <paramref name="count"/> values around each one. At the ends the window stays whole.</summary>
    private static double[] Mean(double[] values, int count) => count >= values.Length
        ? values
        : [.. values.Select((_, n) =>
            new ArraySegment<double>(values, Math.Clamp(n - (count / 2), 0, values.Length - count), count).Average())];
}
