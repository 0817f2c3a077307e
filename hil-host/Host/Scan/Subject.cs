using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Plant;

namespace Dcvoc.Host.Scan;

/// <summary>The converter left the state in which it can be measured.</summary>
internal sealed class ScanStoppedException(string message) : Exception(message);

/// <summary>A running converter, and the device's analyser on it. Disposing it stops the converter.</summary>
internal abstract class Subject(DeviceLink link, double stepS) : IDisposable
{
    private readonly HashSet<(ConverterState, Limiter)> _seen = [];

    protected DeviceLink Link { get; } = link;

    protected double StepS { get; } = stepS;

    /// <summary>Every state and limiter seen during a measurement. More than one means that it was not linear.</summary>
    public IReadOnlyCollection<(ConverterState State, Limiter Limiter)> Seen => _seen;

    /// <summary>Why the device did not confirm the stop. It is kept, not thrown, so that the measurements survive.</summary>
    public LinkException? ReleaseFault { get; private set; }

    /// <summary>Called many times a second while steps pass, at a point where the link is free.</summary>
    public Action? Polled { get; set; }

    /// <summary>Injects the tone, and gives the analyser's four signals as phasors over that of the sine.</summary>
    public Complex[] Measure(Injection target, Tone tone, double amplitude, CancellationToken cancel) =>
        // For x = Re(X·e^(jθ)) and the sine a·sin θ, X/(−ja) = 2·(mean of x·sin + j·mean of x·cos)/a.
        [.. Correlate(target, tone, amplitude, cancel).Select(means => 2 / amplitude * means)];

    /// <summary>
    /// The angle of the terminal voltage in the controller's frame, which a law is free to leave anywhere. The analyser gives
    /// the bridge current in that frame, and the status gives it against the voltage. With next to no current, nothing has moved
    /// the frame off the voltage.
    /// </summary>
    /// <param name="susceptance">The filter capacitor's, which the status leaves out of its current.</param>
    /// <param name="cancel">Ends the measurement.</param>
    public double VoltageAngle(double susceptance, CancellationToken cancel)
    {
        const int Looks = 16;
        const double LeastPu = 0.1;
        Complex[] means = Correlate(Injection.CurrentD, new Tone(0, 0, (int)(ScanOptions.WindowUnitS / StepS)), 0, cancel);
        Complex current = Enumerable.Range(0, Looks).Select(_ => Link.Status())
            .Select(now => (new Complex(now.PPu, -now.QPu) / now.VoltagePu) + new Complex(0, susceptance * now.VoltagePu))
            .Aggregate(Complex.Add) / Looks;
        return Complex.IsFinite(current) && current.Magnitude > LeastPu
            ? (new Complex(means[2].Imaginary, means[3].Imaginary) / current).Phase
            : 0;
    }

    public void Dispose()
    {
        try
        {
            Release();
        }
        catch (LinkException error)
        {
            ReleaseFault = error;
        }
    }

    /// <summary>Lets at least about this many steps pass.</summary>
    protected abstract void Run(int steps, CancellationToken cancel);

    protected abstract void Release();

    protected void Watch(ConverterFlags flags)
    {
        if (!flags.Switching)
        {
            throw new ScanStoppedException(flags.State == ConverterState.Tripped
                ? $"The converter tripped: {Names.Words(flags.Trip)}."
                : $"The converter is {Names.Words(flags.State)}, not running.");
        }

        _seen.Add((flags.State, flags.Limiter));
    }

    /// <summary>Each signal's mean product with the tone's sine, and as the imaginary part with its cosine.</summary>
    private Complex[] Correlate(Injection target, Tone tone, double amplitude, CancellationToken cancel)
    {
        Link.Request(Message.AnalyserStart, frame =>
        {
            frame.PutByte((int)target);
            frame.PutInt((int)Math.Round(tone.Hz * StepS * Firmware.Fixed.Num.GainUnit));
            frame.PutInt((int)(amplitude * Ints.Unit));
            frame.PutInt(tone.SettleSteps);
            frame.PutInt(tone.MeasureSteps);
        });
        Frame reply;
        for (int left = tone.SettleSteps + tone.MeasureSteps; ;)
        {
            Run(left, cancel);
            reply = Link.Request(Message.AnalyserRead);
            if ((left = reply.Int()) == 0)
            {
                break;
            }
        }

        // The sums are in Q24.
        double scale = 1.0 / tone.MeasureSteps / (1 << 24);
        var signals = new Complex[Analyser.Signals];
        for (int index = 0; index < signals.Length; index++)
        {
            long cosine = reply.Long();
            signals[index] = scale * new Complex(reply.Long(), cosine);
        }

        // The device gives up a measurement when the gates go off, and then it looks finished.
        Watch(Link.Status().Flags);
        return signals;
    }
}
