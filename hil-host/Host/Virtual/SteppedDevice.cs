using Dcvoc.Host.Link;

namespace Dcvoc.Host.Virtual;

/// <summary>
/// A virtual device on the caller's own thread, which answers at once. Its time passes only in
/// <see cref="VirtualDevice.Advance"/>, so whatever runs on it is quick and repeatable.
/// </summary>
internal sealed class SteppedDevice(VirtualDevice device) : IPort
{
    public string Name => "the simulated stage";

    public int Read(byte[] buffer, int timeoutMs) => device.Transmit(buffer);

    public void Write(byte[] buffer, int count) => device.Receive(buffer, count);

    public void Dispose()
    {
    }
}
