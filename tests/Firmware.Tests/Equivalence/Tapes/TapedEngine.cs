using System.Runtime.InteropServices;

namespace Dcvoc.Firmware.Tests.Equivalence;

/// <summary>The C# engine, with every call put on a tape. It throws if a step leaves its outputs or its state unsound.</summary>
internal sealed class TapedEngine(Tape tape) : IEngine
{
    private const int CallsBetweenArrays = 4096;

    private readonly short[] _lastAdc = new short[Adc.Inputs];

    /// <summary>To read from. A change made through it would be missing from the tape.</summary>
    public Engine Core { get; } = new();

    public Mode Mode => Core.Mode;

    public ConverterState State => Core.State;

    public SettingsBank Settings => Core.Stepper.Unit.Settings;

    private Converter Converter => Core.Stepper.Unit.Converter;

    private bool Instruments => Core.Stepper.Scope.Recording || Core.Stepper.Analyser.Target != Injection.None;

    public void Step(short[] adc)
    {
        (ConverterState before, bool instruments) = (State, Instruments);
        Core.Finish(_lastAdc);
        Core.Drive(adc);
        adc.CopyTo(_lastAdc, 0);
        Stepped(Op.Step, before, instruments, MemoryMarshal.AsBytes<short>(adc));
    }

    public void StreamStep()
    {
        (ConverterState before, bool instruments) = (State, Instruments);
        Core.StreamStep();
        Stepped(Op.StreamStep, before, instruments, []);
    }

    public void Halt(Trip cause)
    {
        Core.Halt(cause);
        Add(Op.Halt, (int)cause);
    }

    /// <summary>An odd time stands for an overrun.</summary>
    public void ReportTiming(int nanoseconds)
    {
        Core.ReportTiming(nanoseconds, int.IsOddInteger(nanoseconds));
        Add(Op.ReportTiming, nanoseconds);
    }

    public void Receive(byte[] data, int count)
    {
        Core.Receive(data, count);
        Add(Op.Receive, data: data.AsSpan(0, count));
    }

    public int Transmit(byte[] target) => Gave(Op.Transmit, target, Core.Transmit(target, target.Length));

    public int TakeRequest(byte[] target) => Gave(Op.TakeRequest, target, Core.TakeRequest(target));

    public void SendReply(byte[] frame, int length)
    {
        Core.SendReply(frame, length);
        Add(Op.SendReply, data: frame.AsSpan(0, length));
    }

    public void Configure(ParameterSet set)
    {
        Core.Configure(new Design(set));
        tape.Sets.Add(set.Copy());
        Add(Op.Configure, tape.Sets.Count - 1, MemoryMarshal.AsBytes<int>(Design.WordsOf(set)));
    }

    public void OpenSession()
    {
        Core.OpenSession();
        Add(Op.OpenSession);
    }

    public void Open(Mode mode, int rowEvery)
    {
        Core.Open(mode, rowEvery);
        Add(Op.Open, rowEvery, [(byte)mode]);
    }

    public bool Arm()
    {
        bool armed = Core.Arm();
        Add(Op.Arm, result: armed ? 1 : 0);
        return armed;
    }

    public void CompareArrays() => Add(Op.Arrays, result: EngineState.Arrays(Core, 0));

    private int Gave(Op op, byte[] target, int count)
    {
        Add(op, target.Length, result: EngineState.MixAll(count, target.AsSpan(0, count)));
        return count;
    }

    private void Stepped(Op op, ConverterState before, bool instruments, ReadOnlySpan<byte> data)
    {
        // An idle converter keeps its last compare values, whatever becomes of the peak.
        uint highest = Math.Max((uint)Core.CompareA, Math.Max((uint)Core.CompareB, (uint)Core.CompareC));
        if ((Converter.Switching && highest > Core.Gates.PwmPeak) || !EngineState.IsFinite(Core))
        {
            throw new InvalidOperationException($"{tape.Name}, call {tape.Calls.Count}: a compare value or a float is unsound.");
        }

        bool tripped = State == ConverterState.Tripped && before != State;
        if (tripped)
        {
            tape.Trips.Add(Converter.Trip);
        }

        Phase phase = (before == ConverterState.Synchronising ? Phase.StartUp : 0)
            | (Converter.Switching ? Phase.Switching : 0)
            | (State == ConverterState.RidingThrough ? Phase.Lvrt : 0)
            | (Converter.Limiter is Limiter.Current or Limiter.Voltage ? Phase.Limiting : 0)
            | (State == ConverterState.Tripped ? Phase.Trip : 0);
        Add(op, 0, data, Converter.Compares.Aggregate(Core.GatesOn ? 1 : 0, EngineState.Mix), phase, instruments);
    }

    private void Add(
        Op op, int argument = 0, ReadOnlySpan<byte> data = default, int result = 0, Phase phase = 0, bool instruments = false)
    {
        int digest = EngineState.Scalars(Core, result);
        tape.Add(new Call(op, phase, instruments, digest), argument, data);
        if (tape.Calls.Count % CallsBetweenArrays == 0)
        {
            CompareArrays();
        }
    }
}
