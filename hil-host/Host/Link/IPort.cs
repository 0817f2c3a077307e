namespace Dcvoc.Host.Link;

/// <summary>A line that carries bytes both ways. Faults are <see cref="LinkException"/>s.</summary>
internal interface IPort : IDisposable
{
    string Name { get; }

    /// <summary>What stands between this end and the device, if that may be why no reply comes.</summary>
    string? Obstacle => null;

    /// <summary>Waits up to the timeout for bytes, and returns how many came.</summary>
    int Read(byte[] buffer, int timeoutMs);

    void Write(byte[] buffer, int count);
}
