using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;

namespace Dcvoc.Host.Runs;

/// <summary>Where tests run: in process, or on a device in one of the HIL modes.</summary>
internal sealed class Rig
{
    private readonly DeviceLink? _link;
    private readonly Mode _mode;
    private TwinRun? _twin;

    public Rig(DeviceLink link, Mode mode)
    {
        _link = link;
        _mode = mode;
    }

    private Rig()
    {
    }

    /// <summary>It holds no state, so any number of threads may share it.</summary>
    public static Rig InProcess { get; } = new();

    public string ModeName => _link is null ? "in_process" : Names.Of(_mode);

    public Identity Identity => _link?.Identity ?? Identity.InProcess;

    public LinkHealth? Health => _link?.Channel.Health;

    /// <summary>How often the last stream had to wait for the link.</summary>
    public int Underruns { get; private set; }

    /// <summary>What the user should know of the last run. After a whole stream, this repeats it in process to compare.</summary>
    public IReadOnlyList<string> Warnings(CancellationToken cancel = default) =>
        [.. new[] { _link?.Shortfall(), _twin?.Doubt(cancel) }.OfType<string>()];

    /// <summary>Throws if this rig cannot run the plan.</summary>
    public void Check(TestPlan plan)
    {
        if (_link is not null && _mode == Mode.Stream && plan.StreamRefusal is { } why)
        {
            throw new InputException(why);
        }

        if (_link is { Description.KnowsOwner: false } && plan.Changes.Any(c => c is { Converter: 0, StopSoftly: true }))
        {
            throw new InputException("The device's firmware cannot stop softly. Run `dcvoc flash`, or say soft = false.");
        }
    }

    /// <summary>Runs from rest. However it ends, the device is left stopped and with the parameters that it had.</summary>
    public void Run(TestPlan plan, ISampleSink sink, CancellationToken cancel = default)
    {
        Check(plan);
        if (_link is null)
        {
            new LockstepRun(plan, new LocalController(plan.Scenario.Control), sink).Run(cancel);
            return;
        }

        _twin = null;
        _link.Open(_mode, _mode == Mode.Stream ? plan.SampleEvery : 0, borrow: true);
        try
        {
            _link.SetParameters(plan.Scenario.Control);
            _link.Arm(_mode);
            if (_mode == Mode.Stream)
            {
                Stream(_link, plan, sink, cancel);
            }
            else
            {
                new LockstepRun(plan, new RemoteController(_link), sink).Run(cancel);
            }
        }
        catch (Exception error) when (error is not LinkException)
        {
            _link.Open(Mode.Power, 0);
            throw;
        }

        _link.Open(Mode.Power, 0);
    }

    private void Stream(DeviceLink link, TestPlan plan, ISampleSink sink, CancellationToken cancel)
    {
        long rows = 0;
        link.LoadPlant(plan.Circuit.ToWords());
        var twin = new TwinRun(plan);
        using var session = new StreamSession(link, row =>
        {
            double timeS = rows++ * plan.SampleEvery * plan.StepS;
            var sample = new Sample(timeS, row.U, row.I, row.PeakCurrent, plan.NominalHz + row.DeviationHz, row.Flags);
            sink.Add(sample);
            twin.Add(sample);
        });

        // The stream runs dry before each change, so that the change lands on its exact step.
        plan.Walk(
            end => session.Play(step => plan.Source(step * plan.StepS), end, cancel, () => Underruns = session.Underruns),
            change =>
            {
                if (change.Circuit is { } circuit)
                {
                    link.LoadPlant(circuit.ToWords());
                }

                if (change.Control is { } control)
                {
                    link.SetParameters(control);
                }

                if (change.StopSoftly is { } softly)
                {
                    link.Request(softly ? Message.StopSoftly : Message.Stop);
                }
            });
        _twin = twin;
    }
}
