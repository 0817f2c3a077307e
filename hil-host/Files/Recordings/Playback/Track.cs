using System.Numerics;

namespace Dcvoc.Files.Recordings.Playback;

/// <summary>
/// A sinusoid fitted to samples: Re(Phasor * exp(j w t)) about a mean, and how much of their variance it explains.
/// </summary>
internal readonly record struct Fit(Complex Phasor, double FrequencyHz, double Mean, double Explained, double Variance)
{
    public double At(double timeS) => (Phasor * Complex.FromPolarCoordinates(1, Math.Tau * FrequencyHz * timeS)).Real;
}

/// <summary>One channel's samples against time. Its true sampling instants are later by the skew.</summary>
internal sealed record Track(Series<double> Times, Series<float> Values, double SkewS)
{
    public int Count => Times.Count;

    /// <summary>The window over which a switched voltage has been averaged, or null.</summary>
    public double? AveragedS { get; private init; }

    /// <summary>The channels on one time axis, without the ripple if any of them switches.</summary>
    public static Track[] Of(Recording recording, IEnumerable<Channel> channels)
    {
        Recording timed = recording.On(channels);
        double? windowS = channels.Max(c => Switching.WindowS((c.Base ?? timed).Times, c));
        return [.. channels.Select(c => new Track(timed.Times, timed.ValuesOf(c), c.SkewS))
            .Select(track => windowS is null ? track : Switching.Mean(track, windowS.Value) with { AveragedS = windowS })];
    }

    /// <summary>The space vector at a sample, with no regard to skew.</summary>
    public static Complex Vector(Track[] tracks, Complex[] weights, int sample)
    {
        Complex sum = 0;
        for (int k = 0; k < tracks.Length; k++)
        {
            sum += weights[k] * tracks[k].Values[sample];
        }

        return sum;
    }

    /// <summary>
    /// A weighted least-squares fit of a sinusoid and a constant. Each sample counts for the time around it that lies in the
    /// span, so uneven steps and a span that ends between samples do not bias it.
    /// </summary>
    public Fit Fit(double fromS, double toS, double frequencyHz)
    {
        double w = 0, c = 0, s = 0, x = 0, cc = 0, cs = 0, ss = 0, xc = 0, xs = 0, xx = 0;
        for (int i = Times.Floor(fromS); i < Count && (i == 0 || Times[i - 1] < toS); i++)
        {
            double t = Times[i], value = Values[i], weight = Share(i, fromS, toS);
            if (weight > 0 && !double.IsNaN(value))
            {
                (double sin, double cos) = Math.SinCos(Math.Tau * frequencyHz * t);
                (w, c, s, x) = (w + weight, c + weight * cos, s + weight * sin, x + weight * value);
                (cc, cs, ss) = (cc + weight * cos * cos, cs + weight * cos * sin, ss + weight * sin * sin);
                (xc, xs, xx) = (xc + weight * value * cos, xs + weight * value * sin, xx + weight * value * value);
            }
        }

        (cc, cs, ss, xc, xs) = (cc - c * c / w, cs - c * s / w, ss - s * s / w, xc - x * c / w, xs - x * s / w);
        double determinant = cc * ss - cs * cs, variance = w > 0 ? Math.Max(0, xx - x * x / w) / w : 0;
        if (!(determinant > 1e-3 * w * w))
        {
            return new Fit(0, frequencyHz, w > 0 ? x / w : 0, 0, variance);
        }

        double a = (xc * ss - xs * cs) / determinant, b = (xs * cc - xc * cs) / determinant;
        return new Fit(new Complex(a, -b), frequencyHz, (x - a * c - b * s) / w, (a * xc + b * xs) / w, variance);
    }

    /// <summary>
    /// Twice the mean of (value - offset) * exp(-j w t). Over less than a cycle that is no phasor, but three phases' add up to
    /// one.
    /// </summary>
    public Complex Demodulated(double fromS, double toS, double frequencyHz, double offset)
    {
        (Complex sum, double total) = (0, 0);
        for (int i = Times.Floor(fromS); i < Count && (i == 0 || Times[i - 1] < toS); i++)
        {
            double weight = Math.Max(0, Share(i, fromS, toS));
            sum += Complex.FromPolarCoordinates(weight * (Values[i] - offset), -Math.Tau * frequencyHz * Times[i]);
            total += weight;
        }

        return 2 * sum / total;
    }

    /// <summary>Averages over bins of this width, which removes switching ripple and bounds the cost of a search.</summary>
    public Track Thinned(double fromS, double toS, double binS)
    {
        var thin = new Track(new Series<double>(), new Series<float>(), SkewS);
        double time = 0, sum = 0, weight = 0;
        for (int i = Times.Floor(fromS); i < Count && Times[i] <= toS; i++)
        {
            double around = (Times[Math.Min(i + 1, Count - 1)] - Times[Math.Max(i - 1, 0)]) / 2;
            if (!float.IsNaN(Values[i]))
            {
                (time, sum, weight) = (time + around * Times[i], sum + around * Values[i], weight + around);
            }

            if (weight >= binS / 2)
            {
                thin.Times.Add(time / weight);
                thin.Values.Add((float)(sum / weight));
                (time, sum, weight) = (0, 0, 0);
            }
        }

        return thin;
    }

    // The time around a sample that lies in a span.
    private double Share(int i, double fromS, double toS) => Math.Min(toS, (Times[i] + Times[Math.Min(i + 1, Count - 1)]) / 2)
        - Math.Max(fromS, (Times[i] + Times[Math.Max(i - 1, 0)]) / 2);
}
