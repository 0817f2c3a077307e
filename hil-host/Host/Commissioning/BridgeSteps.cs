using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Commissioning;

/// <summary>
/// The steps in which the bridge, with no grid and no feedback, makes a small voltage. Into a short only currents answer,
/// and into open terminals only voltages, so each input shows what it is wired to.
/// </summary>
internal sealed class BridgeSteps(Session session)
{
    /// <summary>The current into the short. The stated inductor limits it even if no sensor works.</summary>
    private const double TestPu = 0.3;

    private const double OpenPu = 0.8;

    /// <summary>The most by which the inductor may differ from its description, as a factor either way.</summary>
    private const double Tolerance = 1.6;

    private double NominalHz => session.Described.Number(Parameters.NominalHz);

    /// <summary>The fundamental of the voltage that the dead time takes.</summary>
    private double DeadTimePu =>
        4 / Math.PI * session.Logbook.DcPu.GetValueOrDefault() * session.Described.Number(Parameters.DeadTime) * 1e-9
        / session.Described.StepS;

    public void Currents()
    {
        // A high frequency lifts the voltage above the dead time's. It stays clear of the filter's resonance, in case the
        // short is missing.
        double x = session.Described.Number(Parameters.FilterL);
        double resonance = 1 / Math.Sqrt(x * session.Described.Number(Parameters.FilterC));
        double order = Math.Min(Math.Min(resonance / 2, 0.4 / (TestPu * x)), 0.05 / session.Described.StepS / NominalHz);
        double hz = order * NominalHz;
        double voltage = double.Hypot(TestPu * x * order, DeadTimePu);
        Complex expected = session.Counts(Parameters.CurrentScale) / new Complex(0, x * order);

        session.User.Carry(new Chore(
            "Switch the DC supply off and let the link discharge. With the AC source still disconnected, join the three AC " +
            "terminals, beyond the contactor, with a short cable. Plug the gate drivers in. Switch the DC supply on again.",
            "stage.dc=on", "stage.ac=shorted"));
        session.LoadForTest();
        session.AskForGates(
            $"{session.Text(voltage, Quantity.Voltage)} at {hz:0} Hz, for about {session.Text(TestPu, Quantity.Current)}");
        session.Gauge.Armed(probe: true, () =>
        {
            AwaitDeadTerminals();
            Complex[] first = session.Gauge.Excite(voltage / 3, hz);
            if (session.FreeInputs().Max(input => (first[input] / expected).Magnitude) is > Tolerance * 1.15 and double times)
            {
                throw new FindingException(
                    $"At a third of the test voltage an input reads {times:0.0} times the expected current. The short is " +
                    "missing, the inductor is smaller than stated, or the current sensors are more sensitive.");
            }

            SensorSet set = ChannelFinder.Find(Responses(voltage, hz, expected), "current", 0.15, Fitted(Adc.Ia));

            // The sensors are known now, so the voltage can rise by what the dead time and the devices took.
            voltage = Math.Min(voltage + Math.Max(0, (TestPu * x * order) - (voltage * set.Size)), OpenPu);
            Complex[] last = session.Gauge.Excite(voltage, hz);
            Complex admittance = set.Channels
                .Select(c => last[c.Input] * c.Gain * Complex.FromPolarCoordinates(1, c.Phase * Math.Tau / 3))
                .Aggregate(Complex.Add) / set.Channels.Count / session.Counts(Parameters.CurrentScale);
            Record(set, Adc.Ia, 1, "current");
            RecordInductor(1 / admittance, order, voltage * admittance.Magnitude);
            return set;
        });
    }

    public void Voltages()
    {
        session.User.Carry(new Chore(
            "Switch the DC supply off and let the link discharge. Remove the short, leave the AC terminals open and guard " +
            "them against touch. Switch the DC supply on again.", "stage.dc=on", "stage.ac=off"));
        session.LoadForTest();
        session.AskForGates($"{session.Text(OpenPu, Quantity.Voltage)} at {NominalHz:0} Hz on the open terminals");
        double rise = 1 / (1 - (session.Loaded.Number(Parameters.FilterL) * session.Loaded.Number(Parameters.FilterC)));
        SensorSet set = session.Gauge.Armed(probe: true, () =>
        {
            AwaitDeadTerminals();
            Response[] responses = Responses(OpenPu, NominalHz, rise * session.Counts(Parameters.VoltageScale));
            SensorSet found = ChannelFinder.Find(responses, "voltage", 0.05, Fitted(Adc.Ua));

            // The bridge holds the filter at zero now, whatever charge it had in the first step.
            (double Mean, double Swing)[] levels = session.Gauge.Levels();
            found.Channels.ToList().ForEach(channel => session.Logbook.Offsets[channel.Input] = levels[channel.Input].Mean);
            return found;
        });

        // A capacitor's current turns what the dead time and the drops take at right angles to the voltage. Without one, any
        // part of that may be missing, so the bridge is good enough to check the scale but not to set it.
        bool exact = session.Described.Number(Parameters.FilterC) > 0;
        double lost = exact ? 0 : DeadTimePu + (4 / Math.PI * session.Loaded.Number(Parameters.DeviceDrop));
        QuietSteps.CheckScale(set.Size / (1 - (lost / 2 / OpenPu)), "The voltage sensors read", Parameters.VoltageScale, session);
        session.Logbook.Find(Parameters.LineToLine, set.LineToLine ? 1 : 0);
        Record(set, Adc.Ua, exact ? set.Size : 1, set.LineToLine ? "line-to-line voltage" : "voltage");
        int input = session.Described.Index(Parameters.TemperatureInput);
        if (input > 0 && !session.FreeInputs().Contains(input - 1))
        {
            throw new FindingException($"Input {input} has another sensor: correct {Parameters.TemperatureInput.Key}.");
        }
    }

    /// <summary>The contactor has closed by then, so a source that is still connected shows on some input.</summary>
    private void AwaitDeadTerminals()
    {
        session.Gauge.Hold(0.2);
        QuietSteps.StillLevels(session);
    }

    private int Fitted(int first) => Parameters.SensorInput[first..(first + 3)].Count(p => session.Described.Index(p) > 0);

    private Response[] Responses(double voltage, double hz, Complex expected)
    {
        Complex[] forwards = session.Gauge.Excite(voltage, hz);
        Complex[] backwards = session.Gauge.Excite(voltage, -hz);
        return [.. session.FreeInputs().Select(n => new Response(n, forwards[n] / expected, backwards[n] / expected))];
    }

    private void Record(SensorSet set, int first, double size, string kind)
    {
        for (int phase = 0; phase < 3; phase++)
        {
            Channel? channel = set.Channels.FirstOrDefault(c => c.Phase == phase);
            string name = set.LineToLine ? $"from {"abc"[phase]} to {"bca"[phase]}" : $"of phase {"abc"[phase]}";
            session.Place(first + phase, channel?.Input ?? -1, channel?.Gain / size ?? 1);
            session.Note(channel is null
                ? $"The {kind} {name} has no sensor, and follows from the other two."
                : $"The {kind} {name} is on input {channel.Input + 1}, with a gain of {channel.Gain / size:0.000}.");
        }
    }

    /// <summary>The reactance is the inductor's. What is in phase with the current is resistance, dead time and drops.</summary>
    private void RecordInductor(Complex impedance, double order, double current)
    {
        double x = impedance.Imaginary / order;
        double ratio = x / session.Described.Number(Parameters.FilterL);
        string found = $"The inductor measures {session.Text(x, Quantity.Inductance)}, which is {ratio:0.00} times " +
            $"{session.Stated(Parameters.FilterL)}.";
        if (!(ratio < Tolerance && ratio > 1 / Tolerance))
        {
            throw new FindingException(
                $"{found} Either that is wrong, or {session.Stated(Parameters.CurrentScale)} is: " +
                "this test cannot tell which.");
        }

        session.Logbook.Find(Parameters.FilterL, Math.Round(x, 4));
        session.Note(Math.Abs(ratio - 1) < 0.2 ? found : $"{found} Check the current sensors' scale with a clamp meter.");
        double lost = (impedance.Real - session.Described.Number(Parameters.FilterR)) * current;
        double drop = Math.Clamp((lost - DeadTimePu) * Math.PI / 4, 0, 0.3);
        session.Logbook.Find(Parameters.DeviceDrop, Math.Round(drop, 3));
        session.Note($"Beyond the dead time, each device drops {session.Text(Math.Round(drop, 3), Quantity.PeakVoltage)}.");
    }
}
