using System.Numerics;
using Dcvoc.Files.Recordings;

namespace Dcvoc.Files.Tests;

/// <summary>Voltages and currents as a measurement gets them, against closed forms.</summary>
public class WaveformsTests : FileTest
{
    [Theory]
    [InlineData("Va [V],Vb [V],Vc [V],Ia [A],Ib [A],Ic [A]", "a b c A B C", null, null)]
    [InlineData("Ic [mA],Ia [mA],Uab [kV],Ubc [kV]", "C A ab bc", null, null)]
    [InlineData("I1 [A],U1 [V],I2 [A],U2 [V],I3 [A],U3 [V],In [A]", "A a B b C c A", null, null)]
    [InlineData("CH1 [V],CH2 [V],CH3 [V],CH4 [A],CH5 [A]", "a b c A -B", "4,-5", null)]
    [InlineData("CH1 [V],CH2 [V],CH3 [V],CH4 [V]", "ab ca B C", null, "uab=CH1, uca=CH2, ib=CH3[1000 mA], ic=CH4[A]")]
    public void Both_come_in_volts_and_amperes(string names, string signals, string? currents, string? columns)
    {
        double Value(string signal, double t) => signal switch
        {
            ['-', .. var rest] => -Value(rest, t),
            [var from, var to] => Grid.Phase(from - 'a', t) - Grid.Phase(to - 'a', t),
            [>= 'a'] => Grid.Phase(signal[0] - 'a', t),
            _ => Current(signal[0] - 'A', t),
        };
        double PerUnit(int k) => names.Split(',')[k] switch { [.., 'm', 'A', ']'] => 1e3, [.., 'k', 'V', ']'] => 1e-3, _ => 1 };

        var measured = Waveforms.Load(Waves(names, (k, t) => PerUnit(k) * Value(signals.Split(' ')[k], t)),
            new() { Currents = currents, Columns = columns, FromS = 0.05 });
        Assert.Equal(("V", "A"), (measured.Voltages.Unit, measured.Currents.Unit));
        AssertBoth(measured, 0.05);
        AssertBoth(Waveforms.Load(Scratch["table.csv"], new() { Columns = measured.Columns }), 0);
    }

    [Fact]
    public void Currents_keep_their_own_time_base()
    {
        byte[] Log(string name, double[] times, Func<int, double, double> value) => MatSample.Structure(name,
            ("time", MatSample.Numbers("", 1, times)),
            ("values", MatSample.Numbers("", 3, [.. times.SelectMany(t => Enumerable.Range(0, 3).Select(k => value(k, t)))])));

        var measured = Waveforms.Load(Bytes("a.mat", MatSample.File(
            [Log("Iabc", [.. Grid.Times(7000).Select(t => t + 0.013)], Current), Log("Vabc", [.. Grid.Times()], Grid.Phase)])),
                new());
        AssertWarns(measured.Warnings, "cover only 0.013 to 0.3 s");
        AssertBoth(measured, 0.013);
    }

    [Fact]
    public void Probes_with_no_names_are_flagged()
    {
        var measured = Waveforms.Load(Waves("CH1 [V],CH2 [V],CH3 [V],CH4 [V],CH5 [V],CH6 [V]",
            (k, t) => k < 3 ? Math.Clamp(Current(k, t), -8, 8) : Grid.Phase(k - 3, t)), new());
        Assert.Equal("", measured.Currents.Unit);
        Assert.Equal([1, 2, 3], measured.Currents.Clipped.Select(c => c.Index));
        AssertWarns(measured.Warnings, "No names mark the phase currents");
    }

    [Theory]
    [InlineData("Va,Vb,Vc", null, "Name them with --currents")]
    [InlineData("Va,Vb,Vc", "1", "two or three phase currents, not 1")]
    [InlineData("Va,Vb,Vc", "1,2", "both a voltage and a current")]
    public void What_is_no_measurement_is_refused(string names, string? currents, string cause) => Assert.Contains(cause,
        Assert.Throws<InputException>(() =>
            Waveforms.Load(Waves(names, Grid.Phase), new() { Channels = "1,2,3", Currents = currents }))
            .Message, StringComparison.Ordinal);

    private static double Current(int k, double t) => 10 * Math.Cos(Math.Tau * (Grid.FrequencyHz * t - k / 3.0));

    private static void AssertBoth(Waveforms measured, double fromS)
    {
        Assert.Equal(Grid.FrequencyHz, measured.FrequencyHz, 0.02);
        Assert.Equal(0.3 - fromS, measured.DurationS, 1e-9);
        Assert.InRange(measured.Voltages.Vector(5000)
            .Select((u, n) => (u / Grid.Peak - Grid.Vector(fromS + n / 5000.0)).Magnitude).Max(), 0, 0.002);
        Assert.InRange(measured.Currents.Vector(5000).Select((i, n) =>
            (i - Complex.FromPolarCoordinates(10, Math.Tau * Grid.FrequencyHz * (fromS + n / 5000.0))).Magnitude).Max(), 0, 0.02);
    }
}
