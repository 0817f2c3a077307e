extern alias stock;

using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Link;
using Dcvoc.Host.Runs;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Tests.Support;
using static Dcvoc.Host.Tests.Support.Simulate;
using Stock = stock::Dcvoc.Firmware;

namespace Dcvoc.Host.Tests.Link;

/// <summary>Hosts and devices of different revisions, and with different buffers.</summary>
public class CompatibilityTests
{
    private const string Sag = "duration_s=0.8 event.at_s=0.5 event.duration_s=0.1";

    [Fact]
    public void A_device_of_revision_0_runs_a_test_and_the_host_says_what_it_lacks()
    {
        using var link = new DeviceLink(new Revision0(new Wire(), device: true));
        var rig = new Rig(link, Mode.Lockstep);
        Assert.Equal(Trace(Scenario(Sag)), Trace(Scenario(Sag), rig));
        Assert.Contains("firmware lacks", Assert.Single(rig.Warnings(TestContext.Current.CancellationToken)));
        Assert.Equal((null, null, 2048), (link.Identity.Build, link.BootFault(), link.Description.ScopeDepth));
        link.SetParameters([(Parameters.AdcRange, 5 * Parameter.Scale)]);
        Assert.Contains(
            $"has no {Parameters.MinPulse.Key}",
            Assert.Throws<InputException>(() => link.SetParameters([(Parameters.MinPulse, Parameters.MinPulse.Max)])).Message);
    }

    [Fact]
    public void A_borrowed_test_inherits_no_newer_parameter_and_gives_them_all_back()
    {
        var wire = new Wire(build: "0123abcd");
        using var link = new DeviceLink(wire);
        link.SetParameters([(Parameters.AdcRange, 5 * Parameter.Scale), (Parameters.PRef, 0)]);
        link.Open(Mode.Lockstep, 0, borrow: true);
        Assert.Equal([Parameters.PRef], ParameterFile.Differences(new ParameterSet(), wire.Supervisor.Active));
        using var next = new DeviceLink(wire);
        Assert.Equal((5, "0123abcd"), (wire.Supervisor.Active.Number(Parameters.AdcRange), next.Identity.Build));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Small_buffers_give_the_same_stream_whether_or_not_the_host_knows_of_them(bool plainHost)
    {
        using var large = new DeviceLink(new Wire());
        using var small = new DeviceLink(plainHost ? new Revision0(new StockWire(), device: false) : new StockWire());
        Assert.Equal(plainHost ? 2048 : Stock.Buffers.StreamSamples, small.Description.StreamSamples);
        Assert.Equal(Trace(Scenario(Sag), new Rig(large, Mode.Stream)), Trace(Scenario(Sag), new Rig(small, Mode.Stream)));
        Assert.True(plainHost || small.Channel.Retries == 0);
    }

    [Fact]
    public void A_stock_device_that_holds_one_law_at_a_time_gives_the_same_trace_for_each_in_turn()
    {
        using var large = new DeviceLink(new Wire());
        using var small = new DeviceLink(new StockWire());
        foreach (string numeric in Parameters.Numeric.Choices)
        {
            foreach (string law in LawInfo.Keys())
            {
                var sag = Scenario($"duration_s=0.4 event.at_s=0.3 event.duration_s=0.05 law={law} numeric={numeric}");
                Assert.Equal(Trace(sag, new Rig(large, Mode.Stream)), Trace(sag, new Rig(small, Mode.Stream)));
            }
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_small_scope_keeps_its_time_axis_whether_or_not_the_host_knows_of_it(bool plainHost)
    {
        using var link = new DeviceLink(plainHost ? new Revision0(new StockWire(), device: false) : new StockWire());
        var settings = new ScopeSettings([Signal.Ua], ScopeTrigger.Rising, Level: 0.01, PrePercent: 25);
        settings.Arm(link, 50);
        Trace(Scenario("duration_s=0.4 control.p_ref_pu=0"), new Rig(link, Mode.Stream));
        Capture capture = new ScopeReadout(settings, new ParameterSet()).Finish(link)!;
        Assert.Equal(plainHost ? 2048 : Stock.Buffers.ScopeDepth, capture.Samples);
        Assert.Equal(capture.Samples / 4, capture.TriggerIndex);

        // A held sample is wrong by up to the sine's change over it, and the trigger is late by as much.
        double held = (plainHost ? 2048 / Stock.Buffers.ScopeDepth : 1) * Math.Tau * 50 * capture.StepS;
        Assert.All(capture.Channels[0].Values, (value, at) =>
            Assert.Equal(Math.Sin(Math.Tau * 50 * (at - capture.TriggerIndex) * capture.StepS), value, held + 0.06));
    }
}
