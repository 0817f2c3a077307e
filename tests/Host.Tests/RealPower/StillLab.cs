using Dcvoc.Firmware;
using Dcvoc.Host.Holding;
using Dcvoc.Host.Link;
using Dcvoc.Host.Plant;
using Dcvoc.Host.RealPower;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Suites;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Host.Tests.RealPower;

/// <summary>A virtual device whose time passes only as it is asked, so that nothing depends on the machine's load.</summary>
internal sealed class StillLab : IPort
{
    private const double TurnS = 0.04;

    private readonly List<(double AtS, Action Act)> _due = [];
    private readonly CancellationTokenSource _cancel = new();
    private readonly Holder _holder;
    private readonly Owner _owner;
    private readonly FrameReader _reader = new();
    private bool _asked;

    public StillLab(params string[] hardware)
    {
        Device = new VirtualDevice(hardware: new Scenario([]).With(hardware));
        Link = new DeviceLink(new Unowned(this));
        _holder = new Holder(Link, Name, HolderRole.Tester, _ => { });
        _owner = new Owner(Link);
        Lab = new Lab(Link, _holder, _owner, SerialLine.DefaultBaud, null, 5, Hear, _cancel.Token);
    }

    public string Name { get; } = $"still-{Guid.NewGuid():N}";

    public Scratch Scratch { get; } = new();

    public VirtualDevice Device { get; }

    public DeviceLink Link { get; }

    public Lab Lab { get; set; }

    public double NowS { get; private set; }

    /// <summary>What happens when the source is cued.</summary>
    public Action Cued { get; set; } = () => { };

    public bool Unplugged { get; set; }

    public List<Message> Heard { get; } = [];

    public static SourceTable Table(string keys) => SourceTable.Of(new Scenario([]).With(keys.Split(' ')))!;

    public void After(double seconds, Action act) => _due.Add((NowS + seconds, act));

    public void Interrupt() => _cancel.Cancel();

    /// <summary>The operator plays the table that was asked for, so much later.</summary>
    public void Obey(double lateS) => Cued += () =>
        After(lateS, () => Device.Stage.Play(SourceTable.Parse(File.ReadAllText(Scratch["table.csv"]), "table")));

    public Trial Run(string keys)
    {
        RealConverter converter = Lab.Inspect();
        var plan = new TestPlan(converter.Fit(TomlEntry.FromAssignments(keys.Split(' '))));
        return Run(new SuiteTest("test", plan, new Dictionary<Parameter, long>()), converter);
    }

    public Trial Run(SuiteTest asked, RealConverter converter)
    {
        var test = new PowerTest(asked);
        return Experiment.Run(Lab, test, converter.Grid, Scratch.Write("table.csv", test.Table?.ToCsv() ?? ""));
    }

    public int Read(byte[] buffer, int timeoutMs)
    {
        int count = Unplugged ? throw new LinkException("The port is gone.") : Device.Transmit(buffer);
        if (count == 0 && timeoutMs > 0)
        {
            Thread.Sleep(1);
        }

        if (count == 0 && _asked)
        {
            _asked = false;
            Device.Advance(TurnS);
            NowS += TurnS;
            _due.FindAll(due => due.AtS <= NowS).ForEach(due =>
            {
                _due.Remove(due);
                due.Act();
            });
        }

        return count;
    }

    public void Write(byte[] buffer, int count)
    {
        Device.Receive(buffer, Unplugged ? 0 : count);
        Heard.AddRange(buffer.Take(count).Where(value => _reader.Push(value)).Select(_ => (Message)_reader.Frame.Type));
        _asked = true;
    }

    public void Dispose()
    {
        _owner.Dispose();
        _holder.Dispose();
        Link.Dispose();
        _cancel.Dispose();
        Scratch.Dispose();
    }

    private void Hear(string line)
    {
        if (!line.StartsWith("source: ", StringComparison.Ordinal))
        {
            Cued();
        }
    }

    private sealed class Unowned(IPort port) : IPort
    {
        public string Name => port.Name;

        public int Read(byte[] buffer, int timeoutMs) => port.Read(buffer, timeoutMs);

        public void Write(byte[] buffer, int count) => port.Write(buffer, count);

        public void Dispose()
        {
        }
    }
}
