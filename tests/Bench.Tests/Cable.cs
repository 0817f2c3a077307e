using Dcvoc.Bench.Desk;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Bench.Tests;

/// <summary>A virtual device behind a cable that can be pulled out or go dead. The device itself runs on.</summary>
internal sealed class Cable : IPort
{
    private readonly CancellationTokenSource _off = new();
    private readonly PipePort _host;
    private readonly Task _device;

    public Cable(bool realTime = false)
    {
        (_host, PipePort end) = PipePort.Create();
        var device = new VirtualDevice(realTime: realTime);
        _device = Task.Factory.StartNew(() => device.Serve(end, _off.Token), TaskCreationOptions.LongRunning);
    }

    public string Name => "the cable";

    /// <summary>The port is gone, as a USB bridge's is.</summary>
    public bool Pulled { get; set; }

    /// <summary>The port is there, and nothing gets through to the device.</summary>
    public bool Dead { get; set; }

    /// <summary>When the first immediate stop was sent.</summary>
    public double StoppedAtMs { get; private set; } = double.NaN;

    public int SoftStops { get; private set; }

    public DeviceSource Source => new(Name, Connect);

    public DeviceLink Connect() => new(new Plug(this));

    public int Read(byte[] buffer, int timeoutMs) =>
        Pulled ? throw new LinkException("The cable is out.") : _host.Read(buffer, timeoutMs);

    public void Write(byte[] buffer, int count)
    {
        // A frame's type follows the zero and the first code byte.
        StoppedAtMs = double.IsNaN(StoppedAtMs) && buffer[2] == (int)Message.Stop ? FrameChannel.NowMs : StoppedAtMs;
        SoftStops += buffer[2] == (int)Message.StopSoftly ? 1 : 0;
        _host.Write(buffer, Pulled || Dead ? 0 : count);
    }

    public void Dispose()
    {
        _off.Cancel();
        _device.Wait(CancellationToken.None);
        _off.Dispose();
    }

    /// <summary>One connection's end, whose closing leaves the device alone.</summary>
    private sealed class Plug(IPort cable) : IPort
    {
        public string Name => cable.Name;

        public int Read(byte[] buffer, int timeoutMs) => cable.Read(buffer, timeoutMs);

        public void Write(byte[] buffer, int count) => cable.Write(buffer, count);

        public void Dispose()
        {
        }
    }
}
