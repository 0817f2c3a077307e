using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Commissioning;

/// <summary>
/// The steps in which the bridge, with no grid and no feedback, makes a small voltage. Into a short the currents answer,
/// and into open terminals the voltages, so each input shows what it is wired to.
/// </summary>
internal sealed class BridgeSteps(Session session)
{
    /// <summary>The current into the short. The stated inductor limits it even if no sensor works.</summary>
    private const double TestPu = 0.3;

    private const double OpenPu = 0.8;

    /// <summary>With more than this part of the bridge's voltage on the capacitors, there is no short.</summary>
    private const double OpenShare = 0.8;

    private double NominalHz => session.Described.Number(Parameters.NominalHz);

    /// <summary>The fundamental of the voltage that the dead time takes.</summary>
    private double DeadTimePu =>
        4 / Math.PI * session.Logbook.DcPu.GetValueOrDefault() * StageKeys.DeadShare(session.Described);

    public void Currents()
    {
        // A high frequency lifts the voltage above the dead time's. It stays clear of the capacitor's resonance with either
        // inductor, in case the short is missing. The voltage counts on no grid-side inductor, in case the short is before it.
        double x = session.Described.Number(Parameters.FilterL);
        double grid = session.Described.Number(Parameters.FilterGridL);
        double resonance = 1 / Math.Sqrt(Math.Max(x, grid) * session.Described.Number(Parameters.FilterC));
        double order = Math.Min(Math.Min(resonance / 2, 0.4 / (TestPu * x)), 0.05 / session.Described.StepS / NominalHz);
        double hz = order * NominalHz;
        double voltage = double.Hypot(TestPu * x * order, DeadTimePu);
        Complex expected = session.Counts(Parameters.CurrentScale) / new Complex(0, x * order);

        session.User.Carry(new Chore(
            "Switch the DC supply off and let the link discharge. With the AC source still disconnected, join the three AC " +
            "terminals with a short cable, beyond the whole filter and the contactor, and before any transformer. Plug the " +
            "gate drivers in. Switch the DC supply on again.",
            "stage.dc=on", "stage.ac=shorted"));
        session.LoadForTest();
        session.AskForGates(
            $"{session.Text(voltage, Quantity.Voltage)} at {hz:0} Hz, for about {session.Text(TestPu, Quantity.Current)}");
        session.Gauge.Armed(probe: true, () =>
        {
            AwaitDeadTerminals();
            TryGently(double.Hypot(TestPu / 3 * x * order, DeadTimePu), hz, expected);
            ILookup<bool, Response> atRightAngles = Responses(voltage, hz, expected).ToLookup(response => response.AtRightAngles);
            if (TerminalPu(atRightAngles[true], response => response.Size * expected.Magnitude) is > OpenShare and double share)
            {
                throw new FindingException(
                    $"The AC terminals show {share:0.00} times the bridge's voltage, so the short is missing.");
            }

            SensorSet set = ChannelFinder.Find(atRightAngles[false], "current", 0.15 * x / (x + grid), Fitted(Adc.Ia));

            // The sensors are known now, so the voltage can rise by what the dead time and the devices took.
            voltage = Math.Min(voltage + Math.Max(0, (TestPu * x * order) - (voltage * set.Size)), OpenPu);
            Complex[] last = session.Gauge.Excite(voltage, hz);
            Complex admittance = set.Channels
                .Select(c => last[c.Input] * c.Gain * Complex.FromPolarCoordinates(1, c.Phase * Math.Tau / 3))
                .Aggregate(Complex.Add) / set.Channels.Count / session.Counts(Parameters.CurrentScale);
            Record(set, Adc.Ia, 1, "current");
            double terminal = TerminalPu(atRightAngles[true], response => last[response.Input].Magnitude);
            session.Logbook.ShortTest = new ShortTest(order, (1 / admittance).Imaginary, terminal / admittance.Magnitude);
            Complex beyond = Inductors.Record(session, session.Logbook.ShortTest, voltageScale: 1);
            RecordDrop(((1 / admittance) - beyond).Real, voltage * admittance.Magnitude);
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

            // The filter may have held a charge in the first step, and at rest the dead time leaves it some. A sine leaves none.
            double[] centres = session.Gauge.Centres(OpenPu, NominalHz);
            found.Channels.ToList().ForEach(channel => session.Logbook.Offsets[channel.Input] = centres[channel.Input]);
            return found;
        });

        // A capacitor's current turns what the dead time and the drops take at right angles to the voltage. Without one, any
        // part of that may be missing, so the bridge is good enough to check the scale but not to set it.
        bool exact = session.Described.Number(Parameters.FilterC) > 0;
        double lost = exact ? 0 : DeadTimePu + (4 / Math.PI * session.Loaded.Number(Parameters.DeviceDrop));
        QuietSteps.CheckScale(set.Size / (1 - (lost / 2 / OpenPu)), "The voltage sensors read", Parameters.VoltageScale, session);
        session.Logbook.Find(Parameters.LineToLine, set.LineToLine ? 1 : 0);
        Record(set, Adc.Ua, exact ? set.Size : 1, set.LineToLine ? "line-to-line voltage" : "voltage");
        if (exact && session.Logbook.ShortTest is { } test && session.Logbook.Found.ContainsKey(Parameters.FilterGridL.Key))
        {
            session.Note("With these gains, the test into the short reads as follows.");
            Inductors.Record(session, test, set.Size);
        }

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

    /// <summary>The overcurrent trip may be reading the wrong inputs, so a small inductor must show first.</summary>
    private void TryGently(double voltage, double hz, Complex expected)
    {
        const double Most = 1.15 * Inductors.Tolerance;
        Complex[] first = session.Gauge.Excite(voltage, hz);
        if (session.FreeInputs().Any(input => (first[input] / expected).Magnitude > Most)
            && Responses(voltage, hz, expected, first).Max(r => r.AtRightAngles ? 0 : r.Size) is > Most and double times)
        {
            throw new FindingException(
                $"At a low test voltage an input reads {times:0.0} times the expected current. The inductor is smaller than " +
                "stated, or the current sensors are more sensitive.");
        }
    }

    /// <summary>The voltage that these inputs show, from the counts that each reads, on the described scale.</summary>
    private double TerminalPu(IEnumerable<Response> voltages, Func<Response, double> counts) =>
        voltages.Where(one => voltages.All(other => one.Size > other.Size / 2))
            .Select(one => counts(one) / (one.OfLine ? Math.Sqrt(3) : 1)).DefaultIfEmpty().Average()
        / session.Counts(Parameters.VoltageScale);

    private int Fitted(int first) => Parameters.SensorInput[first..(first + 3)].Count(p => session.Described.Index(p) > 0);

    private Response[] Responses(double voltage, double hz, Complex expected, Complex[]? forwards = null)
    {
        forwards ??= session.Gauge.Excite(voltage, hz);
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

    /// <summary>What is in phase with the current is the inductor's resistance, the dead time and the drops.</summary>
    private void RecordDrop(double resistance, double current)
    {
        double lost = (resistance - session.Described.Number(Parameters.FilterR)) * current;
        double drop = Math.Round(Math.Clamp((lost - DeadTimePu) * Math.PI / 4, 0, 0.3), 3);
        session.Logbook.Find(Parameters.DeviceDrop, drop);
        session.Note(drop > 0
            ? $"Beyond the dead time, each device drops {session.Text(drop, Quantity.PeakVoltage)}."
            : "The bridge loses no more than its dead time should take, so the devices' drop cannot be told from that.");
    }
}
