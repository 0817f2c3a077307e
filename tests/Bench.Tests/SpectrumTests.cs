using Dcvoc.Host.Instruments;

namespace Dcvoc.Bench.Tests;

public class SpectrumTests
{
    [Theory]
    [InlineData(50, 50, 10_000)]
    [InlineData(50, 48.7, 10_000)]
    [InlineData(60, 61.3, 5_000)]
    [InlineData(50, 50.2, 20_000)]
    public void Harmonics_of_3_and_4_percent_make_a_THD_of_5(double nominalHz, double hz, double rateHz)
    {
        float[] wave =
            Sample(rateHz, t => 0.1 + (0.8 * (Cos(hz, t) + (0.03 * Cos(5 * hz, t + 0.001)) + (0.04 * Cos(13 * hz, t)))));
        var spectrum = Spectrum.Of(wave, 1 / rateHz, nominalHz);

        Assert.Equal(5, spectrum.Distortion!.ThdPercent, 0.01);
        Assert.Equal(hz, spectrum.Distortion.FundamentalHz, 0.005);
        Assert.Equal(0.8, spectrum.Distortion.Fundamental, 0.001);
        Assert.Equal(0.1, spectrum.Amplitudes[0], 0.001);
        Assert.Equal(0.032, spectrum.Amplitudes[(int)Math.Round(13 * hz / spectrum.BinHz)], 0.001);
    }

    [Fact]
    public void A_pure_sine_off_the_bins_leaks_no_distortion() =>
        Assert.InRange(Spectrum.Of(Sample(1e4, t => Cos(49.37, t)), 1e-4, 50).Distortion!.ThdPercent, 0, 0.005);

    [Fact]
    public void A_large_mean_does_not_hide_a_slow_swing()
    {
        var spectrum = Spectrum.Of(Sample(1e3, t => 50 + (0.1 * Cos(2.5, t))), 1e-3, 50);
        Assert.Equal(50, spectrum.Amplitudes[0], 0.001);
        Assert.Equal(0.1, spectrum.Amplitudes[1..].Max(), 0.003);
    }

    [Fact]
    public void There_is_no_THD_of_what_is_not_a_steady_wave()
    {
        Assert.Null(Spectrum.Of(Sample(1e4, t => (t < 0.1 ? 1 : 0.5) * Cos(50, t)), 1e-4, 50).Distortion);
        Assert.Null(Spectrum.Of(Sample(1e4, t => 1 + (0.05 * Cos(50, t))), 1e-4, 50).Distortion);
        Assert.Null(Spectrum.Of(Sample(1e4, _ => 0), 1e-4, 50).Distortion);
        Assert.Null(Spectrum.Of(Sample(1e4, t => Cos(50, t))[..512], 1e-4, 50).Distortion);
        Assert.Null(Spectrum.Of([1], 1e-4, 50).Distortion);
    }

    private static double Cos(double hz, double t) => Math.Cos(Math.Tau * hz * t);

    private static float[] Sample(double rateHz, Func<double, double> wave) =>
        [.. Enumerable.Range(0, 2048).Select(n => (float)wave(n / rateHz))];
}
