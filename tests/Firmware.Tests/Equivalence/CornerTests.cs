extern alias Checked;

using System.Numerics;
using Strict = Checked::Dcvoc.Firmware;

namespace Dcvoc.Firmware.Tests.Equivalence;

/// <summary>
/// Each law in fixed point with overflow checks, given the largest voltage and current that can reach it and a
/// new parameter set between any two steps. Samples alone get to these corners too seldom.
/// </summary>
public sealed class CornerTests
{
    private readonly Random _random = new(1);

    public static TheoryData<string> Laws => [.. LawInfo.Keys()];

    [Theory]
    [MemberData(nameof(Laws))]
    public void A_law_does_not_wrap_and_keeps_to_its_limits(string law)
    {
        var start = new ParameterSet();
        start.Set(Parameters.Law, Array.IndexOf(LawInfo.Keys(), law) * Parameter.Scale);
        (ParameterSet Set, Strict.SettingsBank Bank)[] sets = [.. Enumerable.Range(0, 300).Select(_ => Drawn(start))];
        var (laws, now, output) = (new Strict.Fixed.Laws(), new Strict.Fixed.Feedback(), new Strict.Fixed.Output());
        var angle = new Strict.Fixed.Angle();
        now.Demand.Reset(Ints.Unit);
        now.Support.Reset(now.Grid);
        laws.Start(sets[0].Bank.Fixed.Law, now);
        Strict.SlowStage stage = 0;
        for (int step = 0; step < 400_000; step++)
        {
            (ParameterSet set, Strict.SettingsBank bank) = sets[_random.Next(sets.Length)];
            stage = stage < bank.Fixed.LastStage ? stage + 1 : Strict.SlowStage.Grid;
            now.Slot = stage < bank.Fixed.LastStage ? (int)stage : 0;
            if (stage == Strict.SlowStage.Grid)
            {
                AnyDemand(now, bank.Fixed);
            }

            short largest = Ints.Saturate(bank.Sensors.OvercurrentCounts);
            angle.Advance(_random.Next());
            now.Measured.Step(bank.Fixed.Measurement, [0, 0, 0, largest, (short)-largest, (short)-largest, 0, 0], angle);
            now.U = LargestVoltage();
            laws.Step(bank.Fixed.Law, now, output);

            // The baseline shares out its limit once a slow cycle, so it may still be on a set with a higher one.
            double size = Complex.Abs(new Complex(output.Current.Re, output.Current.Im)) / Ints.Unit;
            double limit = LawInfo.Of(set) is PllInfo
                ? (double)Parameters.IMax.Max / Parameter.Scale
                : set.Number(Parameters.IMax);
            Assert.InRange(size, 0, limit + 0.01);
            Assert.InRange(output.Frame.FrameHz, -30 * Ints.Unit, 30 * Ints.Unit);
            if (bank.Fixed.Support.On)
            {
                now.Support.Run(stage, bank.Fixed.Support, now, angle, _random.Pick(default, LargestVoltage()), output);
            }

            laws.SlowStep(stage, bank.Fixed.Law, now, output);
        }
    }

    private (ParameterSet, Strict.SettingsBank) Drawn(ParameterSet start)
    {
        ParameterSet set = start.Redrawn(_random, parameter => parameter != Parameters.Law && parameter != Parameters.Numeric);
        var bank = new Strict.SettingsBank();
        bank.Load(new Strict.Design(set.Checked()));
        return (set, bank);
    }

    /// <summary>The measurement's bound on each axis, less the largest negative sequence at any angle.</summary>
    private Strict.Fixed.Complex LargestVoltage()
    {
        Complex negative = Complex.FromPolarCoordinates(1.5 * Math.Sqrt(2) * Ints.Unit, _random.Next(16) * Math.Tau / 16);
        int bound = Strict.Fixed.Measurement.VoltageBound;
        return new(_random.Pick(-bound, bound) - (int)negative.Real, _random.Pick(-bound, bound) - (int)negative.Imaginary);
    }

    private void AnyDemand(Strict.Fixed.Feedback now, Strict.Fixed.Settings k)
    {
        int voltage = (int)(_random.Pick(0, 1, 2.5) * _random.NextDouble() * Ints.Unit);
        Strict.Fixed.Complex u = new(voltage * _random.Pick(-1, 1), voltage * _random.Pick(-1, 0, 0, 1));
        for (int step = _random.Pick(1, 1, 1, 100); step > 0; step--)
        {
            now.Grid.Step(k.Observer, u);
        }

        now.Grid.Update(k.Observer, 0);
        now.Demand.Update(k.Demand, now.Grid.Voltage);
    }
}
