using Dcvoc.Firmware;
using Dcvoc.Firmware.Float;

namespace Dcvoc.Host.Analysis;

/// <summary>
/// What the set-point and ride-through rules ask for at a held voltage. The firmware's own classes answer, on
/// settings whose ramps and filters either reach their end in one step or stand still.
/// </summary>
internal sealed class Rule
{
    private static readonly Angle s_frame = new();

    /// <param name="control">A set whose values are in range. It need not be a stable one.</param>
    /// <param name="usualVoltage">The voltage against which a swell is judged. Without it, the held one.</param>
    public Rule(ParameterSet control, double? usualVoltage = null)
    {
        UsualVoltage = usualVoltage;
        Control = control;
        Settings.Load(new Design(control));
        (Settings.Demand.RampStep, Settings.Demand.UsualFilter, Settings.Demand.SettlingFilter) = (10, 0, 0);
        Settings.Demand.Firm = false;
        (Settings.Observer.Gain, Settings.Observer.TurnVersine) = (1, 1);
    }

    public ParameterSet Control { get; }

    public Settings Settings { get; } = new();

    /// <inheritdoc cref="GridSupport.Absorbed"/>
    public double Absorbed { get; set; }

    /// <summary>Whether the law has given up the current that its admittance does not deliver.</summary>
    public bool Retreated { get; set; }

    /// <summary>The terminal voltage before the event, if it is known.</summary>
    public double? UsualVoltage { get; }

    /// <summary>What a law knows at this voltage, with its slow copy where <paramref name="slowVoltage"/> has left it.</summary>
    public Feedback FeedbackAt(double voltage, double slowVoltage)
    {
        var now = new Feedback();
        now.Grid.Step(Settings.Observer, new Complex((float)voltage, 0));
        now.Grid.Update(Settings.Observer, 0);
        now.Demand.Reset((float)(UsualVoltage ?? slowVoltage));
        Settings.Demand.SlowVoltageFilter = 1;
        now.Demand.Update(Settings.Demand, (float)slowVoltage);
        Settings.Demand.SlowVoltageFilter = 0;
        now.Demand.Update(Settings.Demand, (float)voltage);
        if (Settings.Support.On)
        {
            // A first round of the slow cycle shares out the limit.
            now.Support.Reset(now.Grid);
            now.Support.Absorbed = (float)Absorbed;
            now.Support.Plan(now.Demand, now.Grid, true);
            var output = new Output();
            for (SlowStage stage = SlowStage.Negative; stage <= SlowStage.Room; stage++)
            {
                now.Support.Run(stage, Settings.Support, now, s_frame, Complex.Zero, output);
            }

            now.Support.Plan(now.Demand, now.Grid, true);
        }

        return now;
    }

    public Demand DemandAt(double voltage, double slowVoltage) => FeedbackAt(voltage, slowVoltage).Demand;

    public bool RidesThrough(double voltage) => DemandAt(voltage, voltage) is { Sag: > 0 } or { Swell: > 0 };
}
