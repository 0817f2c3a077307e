using System.Numerics;

namespace Dcvoc.Files.Recordings.Playback;

/// <summary>A sinusoid fitted to samples: Re(Phasor * exp(j w t)), and the share of their variance that it explains.</summary>
internal readonly record struct Fit(Complex Phasor, double FrequencyHz, double Explained, double Variance)
{
    public double At(double timeS) => (Phasor * Complex.FromPolarCoordinates(1, Math.Tau * FrequencyHz * timeS)).Real;
}

/// <summary>One channel's samples against time. Its true sampling instants are later by the skew.</summary>
internal sealed record Track(Series<double> Times, Series<float> Values, double SkewS)
{
    public int Count => Times.Count;

    /// <summary>
    /// A weighted least-squares fit of a sinusoid and a constant. Each sample counts for the time around it that lies in the
    /// span, so uneven steps and a span that ends between samples do not bias it.
    /// </summary>
    public Fit Fit(double fromS, double toS, double frequencyHz)
    {
        double w = 0, c = 0, s = 0, x = 0, cc = 0, cs = 0, ss = 0, xc = 0, xs = 0, xx = 0;
        for (int i = Times.Floor(fromS); i < Count && (i == 0 || Times[i - 1] < toS); i++)
        {
            double t = Times[i], value = Values[i];
            double weight = Math.Min(toS, (t + Times[Math.Min(i + 1, Count - 1)]) / 2)
                - Math.Max(fromS, (t + Times[Math.Max(i - 1, 0)]) / 2);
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
            return new Fit(0, frequencyHz, 0, variance);
        }

        double a = (xc * ss - xs * cs) / determinant, b = (xs * cc - xc * cs) / determinant;
        return new Fit(new Complex(a, -b), frequencyHz, (a * xc + b * xs) / w, variance);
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
}
