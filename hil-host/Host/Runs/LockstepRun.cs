using System.Numerics;
using System.Runtime.CompilerServices;
using Dcvoc.Firmware;
using Dcvoc.Host.Network;
using Dcvoc.Host.Plant;

namespace Dcvoc.Host.Runs;

/// <summary>
/// A test with the plant on the host. In process and over a link it is this same loop, so the traces are the same.
/// The given controller is the first converter's. Any others run in process.
/// </summary>
internal sealed class LockstepRun(TestPlan plan, IController controller, ISampleSink sink)
{
    private const int SourcesAhead = 64;

    private readonly Station[] _stations =
    [
        .. plan.Converters.Select((own, number) => number == 0
            ? new Station(plan, controller, sink)
            : new Station(plan, new LocalController(own.Control), sink.Converter(number))),
    ];

    /// <summary>The delay lets the plant run two steps ahead, which halves the round trips. An L filter allows one.</summary>
    private readonly int _mostAhead = plan.Converters.All(own => own[Parameters.FilterC] > 0) ? 2 : 1;

    /// <summary>The source for some steps to come.</summary>
    private readonly Complex[] _sources = new Complex[SourcesAhead];

    private long _step;

    public void Run(CancellationToken cancel)
    {
        NetworkPlant? network = plan.Scenario.HasNetwork ? new(plan.Scenario, plan.Source(0)) : null;
        PowerStage? stage = network is null ? new(plan.Circuit, plan.Source(0)) : null;
        plan.Walk(
            end =>
            {
                while (_step < end)
                {
                    cancel.ThrowIfCancellationRequested();
                    int count = (int)Math.Min(_mostAhead, end - _step);
                    if (stage is not null)
                    {
                        Advance(stage, _stations[0], count);
                    }
                    else
                    {
                        Advance(network!, count);
                    }

                    _step += count;
                }
            },
            change =>
            {
                // The network follows the line's changes by itself.
                if (change.Circuit is { } circuit)
                {
                    stage?.Connect(circuit);
                }

                if (change.Control is { } control)
                {
                    _stations[change.Converter].Controller.Configure(control);
                }

                if (change.StopSoftly is { } softly)
                {
                    _stations[change.Converter].Controller.Stop(softly);
                }
            });
    }

    /// <summary>Ask for each step in turn, from 0.</summary>
    private Complex Source(long step)
    {
        int at = (int)(step & (SourcesAhead - 1));
        if (at == 0)
        {
            plan.FillSource(step, _sources);
        }

        return _sources[at];
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Advance(PowerStage stage, Station station, int count)
    {
        for (int ahead = 0; ahead < count; ahead++)
        {
            long step = _step + ahead;
            Complex source = Source(step);
            if (step > 0)
            {
                stage.Advance(station.Acting(ahead), station.Newest, source);
            }

            stage.Convert(station.Conversions[ahead]);
            if (step == station.NextWanted)
            {
                station.Observe(step, ahead, stage.Terminal, stage.LineCurrent, stage.TakePeak(), stage.DcPu);
            }
        }

        station.Control(count);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Advance(NetworkPlant network, int count)
    {
        BusConverter[] converters = network.Converters;
        for (int ahead = 0; ahead < count; ahead++)
        {
            long step = _step + ahead;
            for (int k = 0; k < converters.Length; k++)
            {
                (converters[k].Drive, converters[k].Next) = (_stations[k].Acting(ahead), _stations[k].Newest);
            }

            Complex source = Source(step);
            if (step > 0)
            {
                network.Advance(source);
            }

            for (int k = 0; k < converters.Length; k++)
            {
                (BusConverter own, Station station) = (converters[k], _stations[k]);
                own.Convert(station.Conversions[ahead]);
                if (step == station.NextWanted)
                {
                    station.Observe(step, ahead, own.Terminal, own.LineCurrent, own.TakePeak(), own.DcPu);
                }
            }
        }

        foreach (Station station in _stations)
        {
            station.Control(count);
        }
    }
}
