extern alias Checked;

using System.Runtime.InteropServices;
using Strict = Checked::Dcvoc.Firmware;

namespace Dcvoc.Firmware.Tests.Equivalence;

/// <summary>
/// The firmware built with overflow checks, where a wrap outside <c>unchecked</c> throws, as does a float too large for
/// its word. Making each tape also checks that the compare values stay in range and the floats finite.
/// </summary>
public sealed class OverflowTests
{
    /// <summary>DCVOC_OVERFLOW_ROUNDS makes the search longer.</summary>
    private static readonly int s_rounds =
        int.TryParse(Environment.GetEnvironmentVariable("DCVOC_OVERFLOW_ROUNDS"), out int n) ? n : 1;

    public static TheoryData<int> Variants => [.. Enumerable.Range(0, ClosedLoop.Variants)];

    [Fact]
    public void The_checked_build_does_throw() =>
        Assert.Throws<OverflowException>(() => Strict.Fixed.Num.Mul(6 * Ints.Unit, 6 * Ints.Unit));

    [Fact]
    public void Every_allowed_set_has_its_coefficients()
    {
        var random = new Random(1);
        for (int count = 0; count < 3000 * s_rounds; count++)
        {
            ParameterSet set = new ParameterSet().Redrawn(random, _ => true);
            Assert.Null(Strict.Validation.Refusal(set.Checked()));
            Assert.Equal(Design.WordsOf(set), Strict.Design.WordsOf(set.Checked()));
        }
    }

    [Theory]
    [MemberData(nameof(Variants))]
    public void No_sample_parameter_or_plant_makes_the_step_wrap(int variant)
    {
        for (int round = 1; round <= s_rounds; round++)
        {
            int seed = (round * ClosedLoop.Variants) + variant;
            Replay(Adversary.Record(Mode.Power, seed, runs: 40), leastSwitching: 100_000);
            Replay(Adversary.Record(Mode.Stream, seed, runs: 10), leastSwitching: 5000);
            Replay(ClosedLoop.Record(Mode.Power, seed), leastSwitching: 1000);
        }
    }

    private static void Replay(Tape tape, int leastSwitching)
    {
        var engine = new Strict.Engine();
        byte[] bytes = [.. tape.Bytes];
        int calls = 0, switching = 0;
        short[] adc = new short[Adc.Inputs];
        foreach ((Op op, int argument, Range data) in tape.Read())
        {
            try
            {
                Call(engine, tape, op, argument, bytes[data], adc);
            }
            catch (OverflowException error)
            {
                throw new OverflowException($"{tape.Name}: call {calls}, {tape.Calls[calls]}, wraps.", error);
            }

            calls++;
            switching += op <= Op.StreamStep && engine.Stepper.Unit.Converter.Switching ? 1 : 0;
        }

        Assert.Equal(tape.Count(Phase.Switching), switching);
        Assert.InRange(switching, leastSwitching, int.MaxValue);
    }

    private static void Call(Strict.Engine engine, Tape tape, Op op, int argument, byte[] data, short[] adc)
    {
        switch (op)
        {
            case Op.Step:
                engine.Finish(adc);
                MemoryMarshal.Cast<byte, short>(data).CopyTo(adc);
                engine.Drive(adc);
                break;
            case Op.StreamStep: engine.StreamStep(); break;
            case Op.Halt: engine.Halt((Strict.Trip)argument); break;
            case Op.ReportTiming: engine.ReportTiming(argument, int.IsOddInteger(argument)); break;
            case Op.Receive: engine.Receive(data, data.Length); break;
            case Op.Transmit: engine.Transmit(new byte[argument], argument); break;
            case Op.TakeRequest: engine.TakeRequest(new byte[argument]); break;
            case Op.SendReply: engine.SendReply(data, data.Length); break;
            case Op.Configure: engine.Configure(new Strict.Design(tape.Sets[argument].Checked())); break;
            case Op.OpenSession: engine.OpenSession(); break;
            case Op.Open: engine.Open((Strict.Mode)data[0], argument); break;
            case Op.Arm: engine.Arm(); break;
        }
    }
}
