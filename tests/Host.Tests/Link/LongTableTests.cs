extern alias stock;

using System.Reflection;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Tests.Support;
using Stock = stock::Dcvoc.Firmware;

namespace Dcvoc.Host.Tests.Link;

/// <summary>A firmware with users' own laws: more parameters than a frame holds, and ranges that nobody has checked.</summary>
public class LongTableTests
{
    private const int PageBytes = 14 + (9 * Protocol.MaxParameters);

    [Fact]
    public void The_pages_of_a_read_give_every_id_once()
    {
        using var link = new DeviceLink(new StockWire());
        List<int[]> pages = [];
        for (int first = 0; first <= byte.MaxValue; first = pages[^1][^1] + 1)
        {
            Frame reply = link.Request(Message.GetParameters, frame => Array.ForEach([0, first], frame.PutByte));
            pages.Add([.. reply.Bytes[(reply.Length - reply.Remaining)..reply.Length].Chunk(9).Select(pair => (int)pair[0])]);
        }

        Assert.Equal(Protocol.MaxParameters, pages[0].Length);
        Assert.Equal(Stock.Parameters.All.Select(p => p.Id), pages.SelectMany(page => page));
        Assert.All(Parameters.All, parameter => Assert.True(link.Knows(parameter)));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(111, 1)]
    [InlineData(112, 1)]
    [InlineData(113, 2)]
    [InlineData(125, 2)]
    public void Any_number_of_changes_is_saved_and_the_record_grows_only_when_it_must(int changes, int pages)
    {
        Stock.ParameterSet set = Changed(changes, by: 1);
        var wire = new StockWire();
        using var link = new DeviceLink(wire);
        foreach (Stock.Parameter[] part in Stock.Parameters.All.Chunk(Protocol.MaxParameters))
        {
            link.Request(Message.SetParameters, frame => Array.ForEach(part, parameter =>
            {
                frame.PutByte(parameter.Id);
                frame.PutLong(set.Get(parameter));
            }));
        }

        link.SaveParameters();
        Assert.Equal((9 * Math.Max(changes, Protocol.MaxParameters)) + (14 * pages), wire.Slots[0]!.Length);
        var restarted = new StockWire(wire.Slots);
        Assert.Equal(Values(set), Values(restarted.Supervisor.Active));
        using var next = new DeviceLink(restarted);
        ParameterSet read = next.GetParameters();
        Assert.All(Parameters.All, parameter => Assert.Equal(set.Get(Stock.Parameters.Find(parameter.Id)), read.Get(parameter)));
        Assert.Null(next.BootFault());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_record_of_two_pages_that_is_cut_anywhere_gives_way_to_the_set_before(bool overwritesInPlace)
    {
        var wire = new StockWire();
        var store = new Stock.ParameterStore(wire);
        Assert.True(store.Save(Changed(125, by: 1)) && store.Save(Changed(125, by: 2)));
        byte[] old = wire.Slots[0]!;
        Assert.True(store.Save(Changed(125, by: 3)));
        byte[] whole = wire.Slots[0]!;
        foreach (int cut in Enumerable.Range(PageBytes - 20, whole.Length - PageBytes + 20))
        {
            wire.Slots[0] = [.. whole[..cut], .. overwritesInPlace ? old[cut..] : []];
            var found = new Stock.ParameterStore(wire);
            Assert.Equal(Values(Changed(125, by: 2)), Values(found.Saved));
            Assert.Contains("damaged", found.Fault);
        }
    }

    [Fact]
    public void A_setting_that_overflows_its_word_is_refused_by_name_and_the_device_runs_on()
    {
        // As if the law's author had declared too wide a range.
        Stock.DroopInfo.Kv.GetType().GetProperty(nameof(Parameter.Max))!.DeclaringType!
            .GetField("<Max>k__BackingField", BindingFlags.NonPublic | BindingFlags.Instance)!
            .SetValue(Stock.DroopInfo.Kv, long.MaxValue);
        var wire = new StockWire();
        using var link = new DeviceLink(wire);
        (Parameter, long)[] droop = [(Parameters.Law, 3 * Parameter.Scale), (Parameters.TemperatureMax, 0)];
        link.SetParameters(droop);
        link.Open(Mode.Lockstep, 0);
        link.Arm(Mode.Lockstep);
        InputException refusal = Assert.Throws<InputException>(
            () => link.SetParameters([(DroopInfo.Kv, 9000 * Parameter.Scale), (Parameters.QRef, 1)]));
        Assert.Contains($"{DroopInfo.Kv.Key} = 9000 makes a setting too large", refusal.Message);
        Assert.True(link.Status().Flags.Armed);
        Assert.Equal(0, link.GetParameters().Get(Parameters.QRef));

        // One that was saved by a firmware in which it fitted must not keep this one from starting.
        Stock.ParameterSet saved = wire.Supervisor.Active.Copy();
        saved.Set(Stock.DroopInfo.Kv, 9000 * Parameter.Scale);
        new Stock.ParameterStore(wire).Save(saved);
        using var restarted = new DeviceLink(new StockWire(wire.Slots));
        Assert.Contains(DroopInfo.Kv.Key, restarted.BootFault());
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(2147483647.5)]
    [InlineData(-2147483648.5)]
    public void No_word_takes_what_it_cannot_hold(double value) =>
        Assert.Throws<InvalidOperationException>(() => new Design(new ParameterSet()).Whole(value));

    private static IEnumerable<long> Values(Stock.ParameterSet set) => Stock.Parameters.All.Select(set.Get);

    /// <summary>A valid set in which the last so many numbers are a few millionths off their defaults.</summary>
    private static Stock.ParameterSet Changed(int count, int by)
    {
        var set = new Stock.ParameterSet();
        Stock.Parameter[] numbers =
        [
            .. Stock.Parameters.All.Reverse()
                .Except([.. Stock.Parameters.SensorInput, Stock.Parameters.TemperatureInput, Stock.Parameters.DeadBusRamp])
                .Where(p => p.Choices is null && !p.AllowsAuto && p.Default < p.Max).Take(count),
        ];
        Assert.Equal(count, numbers.Length);
        Array.ForEach(numbers, parameter => set.Set(parameter, parameter.Default + by));
        return set;
    }
}
