using System.Diagnostics;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Engines;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Measures;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Benchmarks;

/// <summary>
/// A paced virtual device on a pseudo-terminal. The figures beyond the time are printed on lines that start with "Link:".
/// </summary>
[SimpleJob(RunStrategy.Monitoring, launchCount: 1, warmupCount: 0, iterationCount: 1)]
public class LinkBenchmarks
{
    private const double BytesPerMs = SerialLine.DefaultBaud / 10.0 / 1000;
    private const double LatencyMs = 16;

    private readonly TestPlan _minute = new(new Scenario([]).With("duration_s=60", "event.duration_s=0.5", "event.repeat=28"));

    /// <summary>A minute of stream mode through 921,600 baud, with 16 ms of latency each way.</summary>
    [Benchmark]
    public void ThrottledStream()
    {
        using var stop = new CancellationTokenSource();
        using var terminal = new PseudoTerminal();
        (PipePort near, PipePort far) = PipePort.Create();
        Thread[] threads =
        [
            new(() => new VirtualDevice(realTime: true).Serve(far, stop.Token)),
            new(() => Carry(terminal, near, stop.Token)),
            new(() => Carry(near, terminal, stop.Token)),
        ];
        Array.ForEach(threads, thread => thread.Start());
        using var link = DeviceLink.Connect(terminal.Name);
        var rig = new Rig(link, Mode.Stream);
        var clock = Stopwatch.StartNew();
        rig.Run(_minute, new Meter(_minute));
        double capacity = clock.Elapsed.TotalMilliseconds * BytesPerMs;
        LinkHealth health = link.Channel.Health;
        Console.WriteLine(
            $"Link: {rig.Underruns} underruns, {health.Retries} retries, " +
            $"{health.BytesSent / capacity:P1} of the line out, {health.BytesReceived / capacity:P1} back");
        stop.Cancel();
        Array.ForEach(threads, thread => thread.Join());
    }

    /// <summary>Ten seconds of waiting on an open port that says nothing.</summary>
    [Benchmark]
    public void IdlePort()
    {
        using var terminal = new PseudoTerminal();
        using var line = new SerialLine(terminal.Name);
        TimeSpan before = Environment.CpuUsage.TotalTime;
        var clock = Stopwatch.StartNew();
        for (byte[] bytes = new byte[64]; clock.Elapsed.TotalSeconds < _minute.EndS / 6;)
        {
            line.Read(bytes, timeoutMs: 10);
        }

        Console.WriteLine($"Link: {(Environment.CpuUsage.TotalTime - before) / clock.Elapsed:P2} of a core when idle");
    }

    /// <summary>Passes bytes on when the line would have delivered the last of them.</summary>
    private static void Carry(IPort from, IPort to, CancellationToken stop)
    {
        var underWay = new Queue<(double DueMs, byte[] Bytes)>();
        double freeAtMs = 0;
        for (byte[] bytes = new byte[128]; !stop.IsCancellationRequested;)
        {
            if (from.Read(bytes, timeoutMs: 1) is > 0 and int count)
            {
                freeAtMs = Math.Max(freeAtMs, FrameChannel.NowMs) + (count / BytesPerMs);
                underWay.Enqueue((freeAtMs + LatencyMs, bytes[..count]));
            }

            while (underWay.TryPeek(out (double DueMs, byte[] Bytes) next) && next.DueMs <= FrameChannel.NowMs)
            {
                to.Write(underWay.Dequeue().Bytes, next.Bytes.Length);
            }
        }
    }
}
