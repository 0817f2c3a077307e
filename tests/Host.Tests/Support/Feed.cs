using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Tests.Support;

/// <summary>Sines of a given size on α and β, in per unit. The current is the line's: the filter capacitor's is added.</summary>
internal sealed record Wave(double U = 1, double I = 0.5, double Dc = 2.6, double Hz = 50)
{
    /// <summary>The size along phase a's axis, where it differs.</summary>
    public double? Ua { get; init; }

    public double? Ia { get; init; }

    /// <summary>The axes are those of this phase in place of a's.</summary>
    public int Phase { get; init; }

    /// <summary>What is added to each input of the ADC, in per unit.</summary>
    public double[] Offsets { get; init; } = [];
}

/// <summary>The firmware on samples that its duties do not change, so that a test can sit just either side of a level.</summary>
internal sealed class Feed
{
    private readonly Scenario _scenario;
    private double _angle;

    /// <summary>Armed. The samples break the inductor's law, so that check is off unless the changes say otherwise.</summary>
    public Feed(string changes = "")
    {
        _scenario = Simulate.Scenario($"sensor_check=false {changes}");
        Unit.Configure(new Design(_scenario.Control));
        Unit.Reset();
        Converter.Arm();
    }

    public ControlUnit Unit { get; } = new();

    public Converter Converter => Unit.Converter;

    /// <summary>Of the three phases, in the last step.</summary>
    public double LargestVoltage { get; private set; }

    public static Feed Running(string changes = "")
    {
        var feed = new Feed(changes);
        Assert.NotNull(feed.Play(new Wave(I: 0), 0.4, () => feed.Converter.Switching));
        Assert.Null(feed.Play(new Wave(), 0.2));
        return feed;
    }

    /// <summary>Returns how long it took until the trip, or whatever else is awaited. Null if that did not come.</summary>
    public double? Play(Wave wave, double seconds, Func<bool>? until = null)
    {
        double stepS = _scenario.Control.StepS;
        double c = _scenario[Parameters.FilterC] * wave.Hz / _scenario[Parameters.NominalHz];
        (double volts, double amps, double dc) =
            (_scenario[Parameters.VoltageScale], _scenario[Parameters.CurrentScale], _scenario[Parameters.DcScale]);
        double[] scales = [volts, volts, volts, amps, amps, amps, dc, 1];
        Complex axis = SpaceVector.Axis(wave.Phase);
        short[] adc = new short[Adc.Inputs];
        for (long step = 1; step <= Math.Round(seconds / stepS); step++)
        {
            (double sin, double cos) = Math.SinCos(_angle += Math.Tau * wave.Hz * stepS);
            double along = wave.Ua ?? wave.U;
            (double ua, double ub, double uc) = SpaceVector.Phases(axis * new Complex(along * cos, wave.U * sin));
            (double ia, double ib, double ic) = SpaceVector.Phases(
                axis * new Complex(((wave.Ia ?? wave.I) * cos) - (c * along * sin), (wave.I * sin) + (c * wave.U * cos)));
            ReadOnlySpan<double> values = [ua, ub, uc, ia, ib, ic, wave.Dc, 0];
            for (int input = 0; input < adc.Length; input++)
            {
                double value = values[input] + (input < wave.Offsets.Length ? wave.Offsets[input] : 0);
                adc[input] = (short)Math.Clamp(Math.Round(value / scales[input] * 32768), short.MinValue, short.MaxValue);
            }

            LargestVoltage = Math.Max(Math.Abs(ua), Math.Max(Math.Abs(ub), Math.Abs(uc)));
            Unit.Step(adc);
            if (until?.Invoke() ?? Converter.Trip != Trip.None)
            {
                return step * stepS;
            }
        }

        return null;
    }

    public void Bears(Wave wave, double seconds)
    {
        Play(wave, seconds);
        Assert.Equal(Trip.None, Converter.Trip);
    }

    public void Trips(Wave wave, Trip cause, double fromS, double toS)
    {
        double? afterS = Play(wave, toS + 1e-6);
        Assert.Equal(cause, Converter.Trip);
        Assert.InRange(afterS!.Value, fromS - 1e-9, toS + 1e-9);
    }
}
