using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Host.Virtual;

/// <summary>A virtual device on a thread of this process, behind a pseudo-terminal or, where there is none, a pipe.</summary>
internal sealed class HostedDevice : IDisposable
{
    private readonly CancellationTokenSource _stop = new();
    private readonly IPort _deviceEnd;
    private readonly PipePort? _hostEnd;
    private readonly Thread _thread;

    public HostedDevice(ISlots? slots = null, bool realTime = false, bool pipe = false, Scenario? hardware = null)
    {
        var device = new VirtualDevice(slots, realTime, hardware);
        Stage = device.Stage;
        if (pipe || OperatingSystem.IsWindows())
        {
            (_hostEnd, _deviceEnd) = PipePort.Create();
        }
        else
        {
            _deviceEnd = new PseudoTerminal();
        }

        _thread = new Thread(() => Serve(device)) { IsBackground = true, Name = "virtual device" };
        _thread.Start();
    }

    public VirtualPowerStage Stage { get; }

    public string PortName => _deviceEnd.Name;

    /// <summary>A pipe serves one connection, and a pseudo-terminal one after another.</summary>
    public DeviceLink Connect() => new(_hostEnd ?? (IPort)new SerialLine(PortName));

    public void Dispose()
    {
        if (_stop.IsCancellationRequested)
        {
            return;
        }

        _stop.Cancel();
        _thread.Join();
        _deviceEnd.Dispose();
        _stop.Dispose();
    }

    private void Serve(VirtualDevice device)
    {
        try
        {
            device.Serve(_deviceEnd, _stop.Token);
        }
        catch (LinkException)
        {
            // The host has closed the pipe.
        }
    }
}
