using System.Collections.Concurrent;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Scan;

namespace Dcvoc.Bench.Desk;

/// <summary>The latest captures and scans, each with a number. It shows them to the pages. Any thread may call.</summary>
internal sealed class Album(IAudience audience)
{
    /// <summary>Of each type, so that a free-running scope does not push the last trip or scan out.</summary>
    private const int Recent = 32;

    private readonly ConcurrentDictionary<string, ConcurrentQueue<Overlay>> _recent = [];
    private int _count;

    public int NextId() => Interlocked.Increment(ref _count);

    /// <summary>The work is done on another thread, so that the stream does not wait for it.</summary>
    public Task<Shot> Add(string type, Capture capture, Connection device)
    {
        int id = NextId();
        List<string> warnings = [.. capture.Doubts()];
        if (type == "capture" && device.Status.Flags is { State: ConverterState.Tripped } flags)
        {
            warnings.Add($"The converter has tripped: {Names.Words(flags.Trip)}.");
        }

        if (capture is { SettingsBefore.Count: > 0 } && capture.Cause == Names.Of(ScopeTrigger.Now))
        {
            warnings.Add("Parameters changed during the capture, but not exactly at time 0.");
        }

        return Task.Run(() =>
        {
            var shot = Shot.Of(id, DateTimeOffset.Now, capture, warnings);
            Show(type, new Overlay("", shot, null), shot);
            return shot;
        });
    }

    public Bode Add(ScanResult scan, ParameterSet set)
    {
        var bode = Bode.Of(NextId(), scan, set);
        Show("scan", new Overlay("", null, bode), bode);
        return bode;
    }

    /// <summary>The capture or scan with this number, as an overlay that has no name yet.</summary>
    public Overlay Find(int id) => _recent.Values.SelectMany(queue => queue).FirstOrDefault(item => item.Id == id)
        ?? throw new InputException($"There is no capture or scan {id}. The bench keeps the last {Recent}, and overlays.");

    private void Show(string type, Overlay item, object message)
    {
        ConcurrentQueue<Overlay> queue = _recent.GetOrAdd(type, _ => new());
        queue.Enqueue(item);
        _ = queue.Count > Recent && queue.TryDequeue(out _);
        audience.Publish(type, message);
    }
}
