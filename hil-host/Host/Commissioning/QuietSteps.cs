using Dcvoc.Firmware;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Commissioning;

/// <summary>The steps in which no gate turns on.</summary>
internal sealed class QuietSteps(Session session)
{
    /// <summary>The most that an input may swing, RMS and in per unit, while nothing should be moving it.</summary>
    private const double QuietPu = 0.04;

    /// <summary>The most by which a sensor may differ from its data sheet, as a factor either way.</summary>
    private const double Tolerance = 1.2;

    /// <summary>Each input's mean, in counts. Throws if one swings, as it would on a live source.</summary>
    public static double[] StillLevels(Session session)
    {
        (double Mean, double Swing)[] levels = session.Gauge.Levels();
        double limit = QuietPu * Math.Min(session.Counts(Parameters.VoltageScale), session.Counts(Parameters.CurrentScale));
        (int input, (double _, double swing)) = levels.Index().MaxBy(level => level.Item.Swing);
        return swing < limit
            ? [.. levels.Select(level => level.Mean)]
            : throw new FindingException(
                $"Input {input + 1} swings by {swing:0} counts RMS, where under {limit:0} is quiet. The AC source is still " +
                "connected, or the input is noisy or floating. Ground the inputs that are not in use.");
    }

    /// <summary>Throws unless a sensor reads about what its data sheet says.</summary>
    public static void CheckScale(double ratio, string what, Parameter fullScale, Session session)
    {
        if (!(ratio < Tolerance && ratio > 1 / Tolerance))
        {
            throw new FindingException(
                $"{what} {ratio:0.00} times what {session.Stated(fullScale)} would give. " +
                "Check that value, and the ADC's range.");
        }
    }

    public void Offsets()
    {
        session.User.Carry(new Chore(
            "Switch the DC supply off and disconnect the AC source. Let the link and the filter discharge. Power the sensors " +
            "and the ADC.",
            "stage.dc=off", "stage.ac=off"));
        session.Gauge.Load(session.Loaded);
        AwaitDischarge();
        double[] offsets = StillLevels(session);
        int thermometer = session.Described.Index(Parameters.TemperatureInput) - 1;
        (int input, double far) = offsets.Index().Where(o => o.Index != thermometer).MaxBy(o => Math.Abs(o.Item));
        if (!Parameters.SensorOffset[0].Allows(Parameter.Millionths(far)))
        {
            throw new FindingException(
                $"Input {input + 1} reads {far:0} counts with everything off. The DC link is still charged, or a " +
                "sensor lacks one of its supplies.");
        }

        session.Logbook.Offsets = offsets;
        session.Note($"The inputs are quiet, and read {string.Join(", ", offsets.Select(o => (int)Math.Round(o)))} counts.");
    }

    public void Dc()
    {
        session.User.Carry(new Chore(
            "Precharge the DC link, and switch its supply on, with a low current limit. Put a meter on the link.",
            "stage.dc=on"));
        double dc = session.User.ReadDcMeter() / session.Units.Bases.PeakV;
        if (!(dc > session.Described.Number(Parameters.DcMin) && dc < session.Described.Number(Parameters.DcMax)))
        {
            throw new FindingException(
                $"{session.Text(dc, Quantity.PeakVoltage)} is not between {session.Stated(Parameters.DcMin)} " +
                $"and {session.Stated(Parameters.DcMax)}.");
        }

        session.Gauge.Load(session.Loaded);
        double[] moves = [.. StillLevels(session).Zip(session.Logbook.Offsets, (level, offset) =>
            (level - offset) / (dc * session.Counts(Parameters.DcScale)))];
        int[] moved = [.. Enumerable.Range(0, Adc.Inputs).Where(input => Math.Abs(moves[input]) > 0.1)];
        if (moved is not [int input])
        {
            throw new FindingException(moved.Length == 0
                ? "No input follows the DC voltage. Its sensor is dead or not connected, or the link was charged in step 1."
                : $"Inputs {string.Join(", ", moved.Select(n => n + 1))} have all moved, and only one should. The filter was " +
                    "charged in step 1, or an AC voltage is measured against a DC rail.");
        }

        CheckScale(Math.Abs(moves[input]), $"The DC sensor, on input {input + 1}, reads", Parameters.DcScale, session);
        session.Place(Adc.Dc, input, 1 / moves[input]);
        session.Logbook.DcPu = dc;
        session.Note($"The DC voltage is on input {input + 1}, with a gain of {1 / moves[input]:0.000}.");
        double unexplained = session.Logbook.Offsets[input] - session.Described.Number(Parameters.SensorOffset[Adc.Dc]);
        if (Math.Abs(unexplained) > 0.1 * session.Counts(Parameters.DcScale))
        {
            session.Note("Its offset is large. If the link was not at 0 V in step 1, begin again with --restart.");
        }
    }

    public void FaultInput()
    {
        session.User.Carry(new Chore(
            "Hold the fault input active, best by the test button of the hardware's own detector. The gates will stay off.",
            "stage.fault_input=true"));
        session.LoadForTest();
        Expect(Trip.FaultInput, "With the fault input held, arming should trip on fault_input");
        session.User.Carry(new Chore("Release the fault input.", "stage.fault_input=false"));
        Expect(Trip.None, "With the fault input released, arming should not trip");
        session.Note("The fault input trips the converter, and lets it go.");
    }

    /// <summary>A charge that is still draining would pass for an offset.</summary>
    private void AwaitDischarge()
    {
        double least = 0.005 * session.Counts(Parameters.VoltageScale);
        (double Mean, double Swing)[] before = session.Gauge.Levels();
        for (int look = 0; look < 10; look++)
        {
            session.User.Wait(0.5);
            (double Mean, double Swing)[] now = session.Gauge.Levels();
            if (now.Zip(before).All(input => Math.Abs(input.First.Mean - input.Second.Mean) < least))
            {
                return;
            }

            before = now;
        }
    }

    private void Expect(Trip wanted, string rule)
    {
        Trip trip = session.Gauge.TripOnArming();
        if (trip != wanted)
        {
            throw new FindingException($"{rule}. It {(trip == Trip.None ? "did not trip" : $"tripped on {Names.Of(trip)}")}.");
        }
    }
}
