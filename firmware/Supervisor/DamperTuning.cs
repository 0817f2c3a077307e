namespace Dcvoc.Firmware
{
    /// <summary>
    /// The harmonic damper's resonator, H(z) = (Direct·(1 − ρ²/z) + Drive/z)/(1 − 2ρ·cos θ/z + ρ²/z²) with θ = 6ω·Ts.
    /// docs/control-law.md derives its gain at θ.
    /// </summary>
    internal sealed class DamperTuning
    {
        /// <summary>The conductance to show, times the impedance of the bridge under its current loop.</summary>
        private const double Conductance = 0.6;

        /// <summary>The most susceptance to cancel, on the same scale. More would cost damping beside the harmonics.</summary>
        private const double MostSusceptance = 0.5;

        /// <summary>The resonator's half width over its frequency. A wider one adds capacitance near the fundamental.</summary>
        private const double Width = 1.0 / 15;

        // nanoCLR: the inductor, the forward filter and sin θ are all above zero.
        public DamperTuning(ParameterSet set, Tuning tuning)
        {
            Share = set.NumberOr(Parameters.HarmonicDamping, tuning.Supports ? 1 : 0);
            double theta = 6 * tuning.Omega * tuning.StepS;
            double cos = Series.Cos(theta);
            double sin = Series.Sin(theta);
            double radius = Series.Exp(-theta * Width);
            Decay = 1 - (radius * radius);
            Spring = Series.Min(2 - Decay - (2 * radius * cos), 0.499);

            // The bridge draws (1 − D·(F + H))/Z with the delay D = e^(−j6ω·T), and Z = j6X + D·K_p. Here z is Z/D.
            double leadRe = Series.Cos(6 * tuning.Omega * tuning.DelayS);
            double leadIm = Series.Sin(6 * tuning.Omega * tuning.DelayS);
            double zRe = tuning.CurrentKp - (6 * set.Number(Parameters.FilterL) * leadIm);
            double zIm = 6 * set.Number(Parameters.FilterL) * leadRe;
            double size = Series.Sqrt((zRe * zRe) + (zIm * zIm));
            double susceptance = Series.Min(6 * set.Number(Parameters.FilterC) * size, MostSusceptance);

            // F is the feed-forward through its filter.
            double keep = 1 - tuning.ForwardFilter;
            double forward = set.Number(Parameters.FeedForward) * tuning.ForwardFilter / (1 - (2 * keep * cos) + (keep * keep));

            // For the bridge to draw G − jB: H = 1/D − (G − jB)·z − F.
            double re = Share * (leadRe - (((Conductance * zRe) + (susceptance * zIm)) / size) - (forward * (1 - (keep * cos))));
            double im = Share * (leadIm - (((Conductance * zIm) - (susceptance * zRe)) / size) + (forward * keep * sin));

            // At θ, z times the denominator is a + jb, and z times the numerator is Direct·(z − ρ²) + Drive.
            double a = ((2 - Decay) * (cos - 1)) + Spring;
            double b = Decay * sin;
            Direct = ((re * b) + (im * a)) / sin;
            Drive = (re * a) - (im * b) - (Direct * (cos - 1 + Decay));
        }

        /// <summary>The part of the full correction that is applied.</summary>
        public double Share { get; }

        public double Direct { get; }

        public double Drive { get; }

        /// <summary>1 − ρ².</summary>
        public double Decay { get; }

        /// <summary>1 + ρ² − 2ρ·cos θ. Its bound, that of a gain, detunes it only above 97 Hz at 5 kHz.</summary>
        public double Spring { get; }
    }
}
