using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Tests.Support;

namespace Dcvoc.Host.Tests.Link;

/// <summary>When the host gives up on a device, and when it must not.</summary>
public class PatienceTests
{
    [Fact]
    public void A_line_that_loses_every_long_reply_ends_the_run()
    {
        // The run is short enough for all of its rows to wait on the device, so every sample gets used.
        var line = new PickyWire();
        using var link = new DeviceLink(line);
        link.GetParameters();
        line.Longest = 100;
        using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        var plan = new TestPlan(Simulate.Scenario("duration_s=0.096"));
        var rig = new Rig(link, Mode.Stream);
        LinkException error = Assert.Throws<LinkException>(() => rig.Run(plan, new SampleList(), limit.Token));
        Assert.Contains("does not move on", error.Message);
    }

    [Fact]
    public void A_pause_of_the_host_in_a_stream_is_no_fault_of_the_device()
    {
        var line = new PickyWire();
        using var link = new DeviceLink(line);
        link.Open(Mode.Stream, 1);
        link.LoadPlant(new TestPlan(Simulate.Scenario("")).Circuit.ToWords());
        using var session = new StreamSession(link, _ => { });
        line.PauseMs = (int)FrameChannel.PatienceMs + 300;
        session.Feed(_ => 1, 1, pause: true);
        session.Feed(_ => 1, 1, pause: true);
        Assert.Equal(1, session.Used);
    }

    [Fact]
    public void A_pause_of_the_host_in_a_request_is_no_fault_of_the_device()
    {
        var line = new PickyWire();
        using var link = new DeviceLink(line);
        line.PauseMs = (int)FrameChannel.PatienceMs + 300;
        Assert.Equal(ConverterState.Idle, link.Status().Flags.State);
    }

    [Theory]
    [InlineData(3000, null)]
    [InlineData(60_000, "its application has not carried out a request")]
    public void A_slow_supervisor_is_not_taken_for_a_bad_cable(int takesMs, string? fault)
    {
        var line = new SlowWire();
        using var link = new DeviceLink(line);
        line.BusyUntilMs = FrameChannel.NowMs + takesMs;
        string? message = Record.Exception(() => link.GetParameters())?.Message;
        Assert.True(fault is null ? message is null : message!.Contains(fault, StringComparison.Ordinal), message);
        Assert.Equal(0, link.Channel.Retries);
    }

    /// <summary>As on a board, the real-time code answers while the supervisor is busy.</summary>
    private sealed class SlowWire : IPort
    {
        private readonly Wire _wire = new();

        public string Name => _wire.Name;

        public double BusyUntilMs { get; set; }

        public int Read(byte[] buffer, int timeoutMs)
        {
            _ = FrameChannel.NowMs >= BusyUntilMs && _wire.Supervisor.Poll();
            int count = _wire.Read(buffer, 0);
            Thread.Sleep(count == 0 ? timeoutMs : 0);
            return count;
        }

        public void Write(byte[] buffer, int count) => _wire.Engine.Core.Receive(buffer, count);

        public void Dispose() => _wire.Dispose();
    }

    /// <summary>A wire on which a read can stall, and that loses replies over a length.</summary>
    private sealed class PickyWire : IPort
    {
        private readonly Wire _wire = new();
        private readonly Queue<byte[]> _replies = new();

        public string Name => _wire.Name;

        public int Longest { get; set; } = int.MaxValue;

        /// <summary>The next read takes this long and brings nothing, as when the process is suspended.</summary>
        public int PauseMs { get; set; }

        public int Read(byte[] buffer, int timeoutMs)
        {
            if (PauseMs > 0 || !_replies.TryDequeue(out byte[]? reply))
            {
                Thread.Sleep(Math.Max(timeoutMs, PauseMs));
                PauseMs = 0;
                return 0;
            }

            reply.CopyTo(buffer, 0);
            return reply.Length;
        }

        public void Write(byte[] buffer, int count)
        {
            _wire.Write(buffer, count);
            if (_wire.Drain() is var reply && reply.Length <= Longest)
            {
                _replies.Enqueue(reply);
            }
        }

        public void Dispose() => _wire.Dispose();
    }
}
