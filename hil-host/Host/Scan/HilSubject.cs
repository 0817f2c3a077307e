using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Runs;

namespace Dcvoc.Host.Scan;

/// <summary>A borrowed device in stream mode, on a steady grid. It gets its own parameters back afterwards.</summary>
internal sealed class HilSubject(DeviceLink link, TestPlan plan) : Subject(link, plan.StepS)
{
    private const int RowEvery = 23;

    private StreamSession? _session;
    private bool _settled;
    private Complex _terminal;

    /// <summary>The angle by which the terminal voltage leads the source, at rest.</summary>
    public double LoadAngle { get; private set; }

    /// <summary>Arms the simulated converter and lets it settle.</summary>
    public void Start(double settleS, CancellationToken cancel)
    {
        Link.Open(Mode.Stream, RowEvery, borrow: true);
        long rows = 0;
        _session = new StreamSession(Link, row => Take(row, rows++ * RowEvery * StepS));
        Link.SetParameters(plan.Scenario.Control);
        Link.Arm(Mode.Stream);
        Link.LoadPlant(plan.Circuit.ToWords());
        Run((int)(settleS / StepS), cancel);
        LoadAngle = _terminal.Phase;
        _settled = true;
        Watch(Link.Status().Flags);
    }

    protected override void Run(int steps, CancellationToken cancel)
    {
        StreamSession session = _session ?? throw new InvalidOperationException("The converter has not been started.");
        session.Play(step => plan.Source(step * StepS), session.Added + steps, cancel, Polled);
    }

    protected override void Release()
    {
        // A device that refused the test may be running real power, and is left alone.
        if (_session is not null)
        {
            _session.Dispose();
            Link.Open(Mode.Power, 0);
        }
    }

    private void Take(Row row, double timeS)
    {
        if (!_settled)
        {
            _terminal = row.U / plan.Source(timeS);
        }
        else if (row.Flags.Switching)
        {
            Watch(row.Flags);
        }
    }
}
