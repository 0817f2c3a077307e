using System.Numerics;
using System.Runtime.CompilerServices;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Plant;

namespace Dcvoc.Host.Runs;

/// <summary>One converter's part in a lockstep run: its controller, the drives that wait to act, and its samples.</summary>
internal sealed class Station(TestPlan plan, IController controller, ISampleSink? sink)
{
    private readonly Sample[] _samples = new Sample[Responder.MaxStepsPerMessage];
    private readonly short[] _frequencies = new short[Responder.MaxStepsPerMessage];

    /// <summary>The drives of the last two steps. The older one acts next: one sample of computation delay.</summary>
    private readonly Drive[] _drives = new Drive[Responder.MaxStepsPerMessage];

    private long _nextSample;
    private long _nextTap;
    private double _peak;

    /// <summary>A bit for each of <see cref="_samples"/> that waits for the controller's answer.</summary>
    private int _due;

    public IController Controller => controller;

    /// <summary>The conversions that the controller gets next.</summary>
    public short[][] Conversions { get; } = [new short[Adc.Inputs], new short[Adc.Inputs]];

    /// <summary>The next step for <see cref="Observe"/>.</summary>
    public long NextWanted { get; private set; } = sink is null ? long.MaxValue : 0;

    public ref readonly Drive Newest => ref _drives[1];

    /// <summary>The drive that acts in the first or the second step ahead of the controller.</summary>
    public ref readonly Drive Acting(int ahead) => ref _drives[ahead];

    public void Observe(long step, int ahead, Complex u, Complex i, double peak, double dcPu)
    {
        _peak = double.MaxNative(_peak, peak);
        if (step == _nextTap)
        {
            _nextTap = sink!.AddStep(step, u, i);
        }

        if (step == _nextSample)
        {
            _samples[ahead] = new Sample(step * plan.StepS, u, i, _peak, 0, default, dcPu);
            _nextSample += plan.SampleEvery;
            _due |= 1 << ahead;
            _peak = 0;
        }

        NextWanted = _nextTap > step ? Math.Min(_nextTap, _nextSample) : _nextSample;
    }

    /// <summary>Lets the controller catch up with the plant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Control(int count)
    {
        if (count == 1)
        {
            _drives[0] = _drives[1];
        }

        Span<Drive> answers = _drives.AsSpan(_drives.Length - count);
        controller.Step(Conversions, count, answers, _frequencies);
        if (_due != 0)
        {
            Deliver(answers);
        }
    }

    private void Deliver(ReadOnlySpan<Drive> answers)
    {
        for (int ahead = 0; _due != 0; ahead++, _due >>= 1)
        {
            if ((_due & 1) != 0)
            {
                double hz = plan.NominalHz + (_frequencies[ahead] * Row.HzPerUnit / Ints.ShortUnit);
                sink!.Add(_samples[ahead] with { FrequencyHz = hz, Flags = answers[ahead].Flags, Law = controller.Law(ahead) });
            }
        }
    }
}
