using Dcvoc.Files;

namespace Dcvoc.Host.Scan;

/// <summary>A sine that fits a whole number of times into the steps over which it is measured.</summary>
internal sealed record Tone(double Hz, int SettleSteps, int MeasureSteps);

/// <summary>What to scan. Frequencies are those in the dq frame.</summary>
internal sealed record ScanOptions
{
    /// <summary>The largest sine on the current reference with real power. The device itself allows more, for HIL.</summary>
    public const double LargestRealAmplitude = 0.05;

    /// <summary>The usual one with real power.</summary>
    public const double RealPowerAmplitude = 0.02;

    /// <summary>The largest sine that the device adds.</summary>
    public const double LargestAmplitude = 0.2;

    /// <summary>A window is a multiple of this, which holds whole cycles of 50 Hz and of 60 Hz, so harmonics cancel.</summary>
    public const double WindowUnitS = 0.1;

    public double FromHz { get; init; } = 2;

    /// <summary>Without it, a quarter of the sample rate, which is past the loop's phase crossover.</summary>
    public double? ToHz { get; init; }

    public int PerDecade { get; init; } = 8;

    /// <summary>The most of the sine on the current reference, in per unit. It is less where a weak line needs that.</summary>
    public double CurrentAmplitude { get; init; } = 0.05;

    /// <summary>Of the sine that reaches the terminal voltage, in per unit. The source's is levelled to give this.</summary>
    public double VoltageAmplitude { get; init; } = 0.02;

    /// <summary>The tone nearest to this frequency that is no harmonic of the grid's.</summary>
    public static Tone ToneNear(double hz, double gridHz, double stepS)
    {
        // The start of a sine stirs the slow modes in proportion to its period.
        int settle = (int)(Math.Clamp(4 / hz, 0.1, 2) / stepS);
        for (int units = (int)Math.Ceiling(Math.Max(2, 2 / hz / WindowUnitS) - 1e-9); ; units++)
        {
            int steps = (int)Math.Round(units * WindowUnitS / stepS);
            double binHz = 1 / (steps * stepS);
            double nearest = Math.Round(hz / binHz) * binHz;
            double found = Math.Abs(Math.IEEERemainder(nearest, gridHz)) < binHz / 2 ? nearest + binHz : nearest;
            if (Math.Abs((found / hz) - 1) < 0.03)
            {
                return new Tone(Math.Round(found, 9), settle, steps);
            }
        }
    }

    /// <summary>The tones, rising. Throws if an option is out of range.</summary>
    public List<Tone> Tones(double gridHz, double stepS, bool realPower)
    {
        double toHz = ToHz ?? (0.25 / stepS);
        Within("--to", toHz, 0.1, Math.Round(0.45 / stepS), "Hz at this sample rate");
        Within("--from", FromHz, 0.1, toHz, "Hz");
        Within("--per-decade", PerDecade, 1, 100, "points");
        (double most, string unit) = realPower ? (LargestRealAmplitude, "pu with real power") : (LargestAmplitude, "pu");
        Within("--current-amplitude", CurrentAmplitude, 0.001, most, unit);
        Within("--voltage-amplitude", VoltageAmplitude, 0.001, LargestAmplitude, "pu");
        int gaps = Math.Max(1, (int)Math.Ceiling(PerDecade * Math.Log10(toHz / FromHz)));
        return
        [
            .. Enumerable.Range(0, gaps + 1)
                .Select(n => ToneNear(FromHz * Math.Pow(toHz / FromHz, (double)n / gaps), gridHz, stepS))
                .DistinctBy(tone => tone.Hz).OrderBy(tone => tone.Hz),
        ];
    }

    private static void Within(string option, double value, double least, double most, string unit)
    {
        if (!(value >= least && value <= most))
        {
            throw new InputException($"{option} {value} is out of range: it must be {least} to {most} {unit}.");
        }
    }
}
