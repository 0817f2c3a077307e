using System.Security.Cryptography;
using Dcvoc.Files;
using Dcvoc.Host.Link;

namespace Dcvoc.Bench.Desk;

/// <summary>A script's promise to be heard from at least every <paramref name="TimeoutS"/>.</summary>
internal sealed record Lease(string Id, double TimeoutS);

/// <summary>A request named a lease that has ended.</summary>
internal sealed class LeaseLostException() : Exception(
    "The lease has ended or run out, so the converter was stopped. If the script was only busy, take a longer timeout_s.");

/// <summary>Who looks after the converter: the open pages, and the scripts that hold a lease. Any thread may call.</summary>
internal sealed class Attendance(IAudience audience)
{
    /// <summary>Shorter than the device's own default link timeout, so a lost script is no worse than a lost cable.</summary>
    public const double UsualTimeoutS = 1.5;

    /// <summary>Real power runs this long with nobody there: enough for a reload of the page.</summary>
    private const double UnwatchedMs = 2000;

    /// <summary>The same at the start, for a converter found armed while a browser has yet to open.</summary>
    private const double FirstPageMs = 15000;

    private readonly Lock _lock = new();
    private readonly Dictionary<string, (Lease Lease, double HeardAtMs)> _leases = [];
    private double _watchedUntilMs = FrameChannel.NowMs + FirstPageMs;

    public int Scripts => _leases.Count;

    public bool Anyone => audience.Count + Scripts > 0;

    public Lease Open(double timeoutS)
    {
        var lease = timeoutS is >= 0.1 and <= 600
            ? new Lease(RandomNumberGenerator.GetHexString(16, lowercase: true), timeoutS)
            : throw new InputException($"A lease's timeout_s must be 0.1 to 600, not {timeoutS}.");
        lock (_lock)
        {
            _leases[lease.Id] = (lease, FrameChannel.NowMs);
        }

        return lease;
    }

    public void Renew(string id)
    {
        lock (_lock)
        {
            Lease lease = _leases.TryGetValue(id, out var held) ? held.Lease : throw new LeaseLostException();
            _leases[id] = (lease, FrameChannel.NowMs);
        }
    }

    public void End(string id)
    {
        lock (_lock)
        {
            _leases.Remove(id);
        }
    }

    /// <summary>Why the converter must stop now, or null. A script that is lost stops it even while a page is open.</summary>
    public string? ReasonToStop(bool powerArmed)
    {
        double now = FrameChannel.NowMs;
        lock (_lock)
        {
            foreach ((Lease lease, double heardAtMs) in _leases.Values)
            {
                if (now - heardAtMs > 1000 * lease.TimeoutS)
                {
                    _leases.Remove(lease.Id);
                    return $"The converter was stopped, because a script was silent for {lease.TimeoutS} s.";
                }
            }

            _watchedUntilMs = Anyone ? now + UnwatchedMs : _watchedUntilMs;
            return powerArmed && now > _watchedUntilMs ? "Real power was stopped, because no page was open." : null;
        }
    }
}
