using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Instruments;
using Dcvoc.Host.Link;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Bench.Tests;

/// <summary>The device's instruments through the link, on ADC samples that the test chooses one by one.</summary>
public sealed class InstrumentTests : IDisposable
{
    private readonly Cable _cable = new();
    private readonly DeviceLink _link;
    private readonly ParameterSet _set = new();
    private int _steps;

    public InstrumentTests()
    {
        _link = _cable.Connect();
        _link.Open(Mode.Lockstep, 0);
    }

    [Theory]
    [InlineData("rising", 1, 25)]
    [InlineData("falling", 1, 0)]
    [InlineData("rising", 3, 100)]
    public void A_level_trigger_lands_on_the_crossing(string trigger, int every, double prePercent)
    {
        var settings =
            new ScopeSettings([Signal.Ua, Signal.Dc], ScopeSettings.ParseTrigger(trigger), 0.5, prePercent, every);
        settings.Arm(_link, 50);
        while (_link.Status().Scope != ScopeState.Done)
        {
            Step(100);
        }

        Capture capture = new ScopeReadout(settings, _set).Finish(_link)!;
        Assert.Equal((2048, Math.Min((int)(prePercent * 20.48), 2047)), (capture.Samples, capture.TriggerIndex));
        Assert.Equal(every * 1e-4, capture.StepS, 1e-12);

        // cos θ is 0.5 at ∓60°, and the trigger is the first sample beyond.
        double turn = Math.Tau * 50 * capture.StepS;
        int sign = trigger == "rising" ? -1 : 1;
        double phase = sign * Math.Acos(capture.Channels[0].Values[capture.TriggerIndex]);
        Assert.InRange(phase - (sign * Math.PI / 3), 0, turn);
        Assert.All(capture.Channels[0].Values, (value, n) =>
            Assert.Equal(Math.Cos(phase + ((n - capture.TriggerIndex) * turn)), value, 1e-3));
        Assert.All(capture.Channels[1].Values, value => Assert.Equal(2.6, value, 1e-3));
    }

    [Fact]
    public void The_last_trip_is_kept_through_a_clear_and_replaced_by_the_next()
    {
        Assert.Null(new TripReadout(_set).Finish(_link));
        var settings = new ScopeSettings([Signal.Dc], ScopeTrigger.Trip);
        settings.Arm(_link, 50);
        foreach ((double dc, string cause) in new[] { (1.0, "dc_undervoltage"), (3.5, "dc_overvoltage") })
        {
            Step(600);
            _link.Arm(Mode.Lockstep);
            Step(7);
            Step(20, dc);

            // A readout that starts while the device still records must not mix two states of the record.
            var readout = new TripReadout(_set);
            readout.Advance(_link);
            _link.Clear();
            Step(1700);
            Capture record = readout.Finish(_link)!;
            Assert.Equal((cause, 512, 384), (record.Cause, record.Samples, record.TriggerIndex));
            Assert.All(record.Channels[6].Values, (value, n) => Assert.Equal(n is >= 384 and < 404 ? dc : 2.6, value, 1e-3));
            Assert.All(record.Channels[0].Values, (value, n) => Assert.Equal(Phase(_steps - 1720 - 384 + n, 0), value, 1e-3));
        }

        Capture capture = new ScopeReadout(settings, _set).Finish(_link)!;
        Assert.Equal(capture.TriggerIndex, Array.FindIndex(capture.Channels[0].Values, value => value < 2));
    }

    [Fact]
    public void The_device_itself_refuses_each_value_out_of_range_and_keeps_the_old_set_whole()
    {
        foreach (Parameter parameter in Parameters.All)
        {
            foreach (long value in new[] { parameter.Min - 1, parameter.Max + 1, long.MaxValue })
            {
                Parameter sound = parameter == DcvocInfo.Kp ? DcvocInfo.KPlli : DcvocInfo.Kp;
                InputException error =
                    Assert.Throws<InputException>(() => _link.SetParameters([(sound, 33_000_000), (parameter, value)]));
                Assert.StartsWith($"The device refuses: {parameter.Key} = ", error.Message);
                Assert.Empty(ParameterFile.Differences(_set, _link.GetParameters()));
            }
        }
    }

    [Fact]
    public void A_save_cut_at_any_byte_leaves_the_set_before_it()
    {
        var slots = new MemorySlots();
        var store = new ParameterStore(slots);
        foreach (long kp in new[] { 10, 20, 30 })
        {
            _set.Set(DcvocInfo.Kp, kp * Parameter.Scale);
            Assert.True(store.Save(_set));
        }

        // The third save went to slot 0.
        byte[] whole = slots.Read(0)!;
        for (int length = 0; length <= whole.Length; length++)
        {
            slots.Write(0, whole[..length]);
            Assert.Equal(length == whole.Length ? 30 : 20, new ParameterStore(slots).Saved.Number(DcvocInfo.Kp));
        }
    }

    public void Dispose()
    {
        _link.Dispose();
        _cable.Dispose();
    }

    private static double Phase(int step, int phase) => Math.Cos(Math.Tau * ((step / 200.0) - (phase / 3.0)));

    private void Step(int count, double dc = 2.6)
    {
        for (int end = _steps + count; _steps < end; _steps++)
        {
            _link.Request(Message.Step, frame =>
            {
                frame.PutInt(_steps);
                double[] parts = [Phase(_steps, 0) / 2.5, Phase(_steps, 1) / 2.5, Phase(_steps, 2) / 2.5, 0, 0, 0, dc / 4];
                Array.ForEach(parts, part => frame.PutShort((int)Math.Round(part * 32768)));
            });
        }
    }
}
