using System.Runtime.CompilerServices;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Plant;

namespace Dcvoc.Host.Runs;

/// <summary>
/// A test with the plant on the host. In process and over a link it is this same loop, so the traces are the same.
/// </summary>
internal sealed class LockstepRun(TestPlan plan, IController controller, ISampleSink sink)
{
    private readonly PowerStage _plant = new(plan.Circuit, plan.Scenario.Switching, plan.Source(0));
    private readonly short[][] _adc = [new short[Adc.Count], new short[Adc.Count]];
    private readonly Sample[] _samples = new Sample[Responder.MaxStepsPerMessage];
    private readonly Drive[] _answers = new Drive[Responder.MaxStepsPerMessage];
    private readonly short[] _frequencies = new short[Responder.MaxStepsPerMessage];

    /// <summary>The drives of the last two steps. The older one acts next: one sample of computation delay.</summary>
    private Drive _older;
    private Drive _newer;
    private long _step;
    private long _nextSample;
    private long _nextWanted;

    public void Run(CancellationToken cancel) => plan.Walk(
        end =>
        {
            while (_step < end)
            {
                cancel.ThrowIfCancellationRequested();
                Advance(end);
            }
        },
        change =>
        {
            if (change.Circuit is { } circuit)
            {
                _plant.Connect(circuit);
            }

            if (change.Control is { } control)
            {
                controller.Configure(control);
            }
        });

    /// <summary>
    /// The delay lets the plant run two steps ahead, which halves the round trips. An L filter allows only one.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Advance(long end)
    {
        int count = plan.Circuit.HasCapacitor && _step + 1 < end ? 2 : 1;
        int due = 0;
        for (int index = 0; index < count; index++)
        {
            long step = _step + index;
            if (step > 0)
            {
                _plant.Advance(index == 0 ? _older : _newer, _newer, plan.Source(step * plan.StepS));
            }

            _plant.Convert(_adc[index]);
            if (step == _nextWanted)
            {
                _nextWanted = sink.AddStep(step, _plant.Terminal, _plant.LineCurrent);
            }

            if (step == _nextSample)
            {
                _samples[index] = new Sample(
                    step * plan.StepS, _plant.Terminal, _plant.LineCurrent, _plant.TakePeak(), 0, default, _plant.DcPu);
                _nextSample += plan.SampleEvery;
                due |= 1 << index;
            }
        }

        controller.Step(_adc, count, _answers, _frequencies);
        for (int index = 0; index < count; index++)
        {
            (_older, _newer) = (_newer, _answers[index]);
            if ((due & (1 << index)) != 0)
            {
                double hz = plan.NominalHz + (_frequencies[index] * Row.HzPerUnit / Ints.ShortUnit);
                sink.Add(_samples[index] with { FrequencyHz = hz, Flags = _newer.Flags });
            }
        }

        _step += count;
    }
}
