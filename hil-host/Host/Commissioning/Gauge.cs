using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Holding;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Link;
using Dcvoc.Host.Plant;
using MathNet.Numerics;

namespace Dcvoc.Host.Commissioning;

/// <summary>The device as a measuring instrument: its scope, and its bridge as a small signal generator.</summary>
internal sealed class Gauge(DeviceLink link, IOperator user)
{
    /// <summary>Well inside the shortest link timeout, so the polls keep the link alive.</summary>
    private const double PollS = 0.04;

    /// <summary>More than the device's own limits for the filter's discharge and for synchronising together.</summary>
    private const double StartS = 15;

    private ParameterSet _set = new();

    public void Load(ParameterSet set)
    {
        link.SetParameters(set);
        _set = set;
    }

    /// <summary>Arms, does the job, and stops however it ends. With <paramref name="probe"/> the control law stays out.</summary>
    public T Armed<T>(bool probe, Func<T> job)
    {
        link.Clear();
        using var owner = new Owner(link);
        if (probe)
        {
            Probe(0, 0);
        }

        owner.Arm();

        // A stop from elsewhere, just before the arming, would have ended the probe. The device then refuses this.
        if (probe)
        {
            Probe(0, 0);
        }

        T result = job();
        if (!probe)
        {
            link.StopSoftly(user.Wait);
        }

        return result;
    }

    /// <summary>The trip that arming with the gates held off ends in, if any. It is cleared again.</summary>
    public Trip TripOnArming()
    {
        Trip trip = Armed(probe: true, () =>
        {
            user.Wait(3 * PollS);
            return link.Status().Flags.Trip;
        });
        link.Clear();
        return trip;
    }

    /// <summary>Waits while armed. A trip or a stop ends the procedure.</summary>
    public void Hold(double seconds)
    {
        for (double left = seconds; left > 0; left -= PollS)
        {
            user.Wait(PollS);
            Watch();
        }
    }

    public void AwaitGates()
    {
        for (double left = StartS; !Watch().Switching; left -= PollS)
        {
            user.Wait(left > 0 ? PollS : throw new FindingException(
                $"The gates have not come on in {StartS} s, and nothing has tripped. Check that the contactor closes, that the " +
                "terminals are as the last instruction asked, and that the gate drivers report no fault."));
        }
    }

    /// <summary>The mean and the RMS swing of each input of the ADC, in counts.</summary>
    public (double Mean, double Swing)[] Levels() =>
    [
        .. Inputs().Select(input => (Mean: input.Counts.Average(), input.Counts))
            .Select(input => (input.Mean, Math.Sqrt(input.Counts.Average(x => Math.Pow(x - input.Mean, 2))))),
    ];

    /// <summary>
    /// Turns a voltage vector of this size, backwards if the frequency is negative. Returns each input's phasor in counts,
    /// for 1 pu of the bridge's phase a.
    /// </summary>
    public Complex[] Excite(double voltagePu, double hz)
    {
        double turn = Math.Tau * Math.Abs(hz) * _set.StepS;

        // A duty acts in the period after the next sample, and a sample may show the circuit a little late.
        double delayS = (1.5 * _set.StepS) + Sensing.LagS(_set);
        Complex late = Complex.FromPolarCoordinates(voltagePu, -Math.Tau * Math.Abs(hz) * delayS);
        return
        [
            .. InputsAt(voltagePu, hz).Select(input =>
                Phasor(input.Counts, turn) / late * Complex.FromPolarCoordinates(1, -Phasor(input.Duty, turn).Phase)),
        ];
    }

    /// <summary>Turns such a vector, and returns the level about which each input swings, in counts.</summary>
    public double[] Centres(double voltagePu, double hz) =>
    [
        .. InputsAt(voltagePu, hz).Select(input =>
        {
            // A capture is a few cycles and a part, so the sine is fitted too. The window keeps out its harmonics.
            (int count, double turn) = (input.Counts.Length, Math.Tau * hz * _set.StepS);
            double[] window = Generate.LinearRangeMap(0, 1, count - 1, n => Math.Sin(Math.PI * n / count));
            return Fit.MultiDim(
                [.. window.Select((w, n) => new[] { w, w * Math.Cos(turn * n), w * Math.Sin(turn * n) })],
                [.. window.Zip(input.Counts, (w, x) => w * x)])[0];
        }),
    ];

    /// <summary>One capture of these signals, at every step.</summary>
    public float[][] Record(params Signal[] signals)
    {
        bool armed = link.Status().PowerArmed;
        var watch = new ScopeWatch(link, new ScopeSettings(signals, ScopeTrigger.Now, PrePercent: 0), _set)
        {
            Pause = () => user.Wait(PollS),
        };
        Capture? capture = watch.Take(timeoutS: 5);
        if (armed)
        {
            Watch();
        }

        return capture is null
            ? throw new FindingException("The device takes no samples. Check the ADC's supply, and its CONVST and BUSY.")
            : [.. capture.Channels.Select(channel => channel.Values)];
    }

    /// <summary>A Hann window keeps out the mean and the harmonics, whatever the number of cycles.</summary>
    private static Complex Phasor(float[] values, double turn)
    {
        double mean = values.Average();
        return values.Select((x, n) => Complex.FromPolarCoordinates(
            (x - mean) * (1 - Math.Cos(Math.Tau * n / values.Length)), -turn * n)).Aggregate(Complex.Add) * 2 / values.Length;
    }

    /// <summary>Each input, with the duty of leg a from the same capture.</summary>
    private IEnumerable<(float[] Counts, float[] Duty)> Inputs() =>
        from inputs in Enumerable.Range(0, Adc.Inputs).Chunk(Scope.Channels - 1)
        let capture = Record([Signal.DutyA, .. inputs.Select(input => Signal.Adc1 + input)])
        from counts in capture.Skip(1)
        select (counts, capture[0]);

    private (float[] Counts, float[] Duty)[] InputsAt(double voltagePu, double hz)
    {
        const double SettleS = 0.15;
        Probe(voltagePu, hz);
        AwaitGates();
        Hold(SettleS);
        (float[] Counts, float[] Duty)[] inputs = [.. Inputs()];

        // Coming down gently leaves no current in the inductors, and little charge in the capacitors.
        Probe(0, hz);
        Hold(SettleS);
        return inputs;
    }

    private void Probe(double voltagePu, double hz) => link.Request(Message.Probe, frame =>
    {
        frame.PutInt((int)Math.Round(voltagePu * Ints.Unit));
        frame.PutInt((int)Math.Round(hz * _set.StepS * (1L << 32)));
    });

    private ConverterFlags Watch()
    {
        ConverterFlags flags = link.Status().Flags;
        return flags.Armed ? flags
            : flags.State != ConverterState.Tripped ? throw new OperationCanceledException()
            : throw new FindingException($"The converter tripped on {Names.Of(flags.Trip)}. " + flags.Trip switch
            {
                Trip.PhaseOrder => "The sensors are right, so the grid's phases are not: swap two of its cables.",
                Trip.NoGrid => "Check that the source is on, at the rated voltage and frequency, and that the contactor closes.",
                Trip.FilterCharged or Trip.TerminalsLive => "Disconnect the AC source, and let the filter discharge.",
                Trip.Overcurrent => "Check the last instruction, the inductors, and the current sensors' scale.",
                _ => "The manual's page on protection gives its causes.",
            });
    }
}
