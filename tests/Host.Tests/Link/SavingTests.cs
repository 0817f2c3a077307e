using Dcvoc.Firmware;
using Dcvoc.Host.Tests.Support;
using static Dcvoc.Host.Tests.Support.BareDevice;

namespace Dcvoc.Host.Tests.Link;

/// <summary>Records that are built here from the format, storage that throws, and what may not be set or saved.</summary>
public class SavingTests
{
    private const int Magic = 0x50564344;

    [Theory]
    [InlineData(5, 6, 1)]
    [InlineData(6, 5, 0)]
    [InlineData(int.MaxValue, int.MinValue, 1)]
    public void The_later_generation_is_loaded_and_the_other_written_over(int first, int second, int newest)
    {
        byte[][] records = [Page(1, first, Pair(40)), Page(1, second, Pair(41))];
        var slots = new Slots(records);
        var store = new ParameterStore(slots);
        Assert.Equal(40 + newest, store.Saved.Number(DcvocInfo.Kp));
        Assert.True(store.Save(new ParameterSet()));
        Assert.Equal(records[newest], slots.Read(newest));
        Assert.Equal(Words(unchecked((newest == 0 ? first : second) + 1)), slots.Read(1 - newest)[6..10]);
    }

    [Fact]
    public void The_count_goes_on_from_the_only_whole_record_also_once_it_has_wrapped()
    {
        var slots = new Slots(null, Page(1, -5, Pair(40)));
        Assert.True(new ParameterStore(slots).Save(new ParameterSet()));
        Assert.Equal(Words(-4), slots.Read(0)[6..10]);
    }

    [Theory]
    [InlineData(2, 7, true)]
    [InlineData(1, 7, false)]
    [InlineData(2, 8, false)]
    public void A_full_page_of_version_2_is_continued_by_one_of_the_same_generation(int version, int generation, bool loads)
    {
        byte[] full = [.. Enumerable.Repeat(Pair(40), 112).SelectMany(pair => pair)];
        var store = new ParameterStore(new Slots([.. Page(version, 7, full), .. Page(1, generation, Pair(41))]));
        Assert.Equal((loads ? 41 : null, loads), (store.Saved?.Number(DcvocInfo.Kp), store.Fault is null));
    }

    [Fact]
    public void A_sound_CRC_does_not_make_another_format_a_record()
    {
        byte[][] others = [Page(1, 1, Pair(40), Magic + 1), Page(2, 1, Pair(40)), Page(3, 1, Pair(40)), Page(1, 1, [1]), []];
        Assert.All(others.Select(record => new ParameterStore(new Slots(record))), store =>
        {
            Assert.Null(store.Saved);
            Assert.Contains("damaged", store.Fault);
        });
    }

    [Fact]
    public void Storage_that_cannot_be_read_is_not_taken_for_empty_and_bars_real_power()
    {
        var slots = new Slots(Page(1, 1, Pair(40))) { Broken = true };
        var device = new BareDevice(slots: slots);
        Assert.Equal(Result.Refused, device.Ask(Message.SaveParameters));
        Assert.Equal(Result.Malformed, device.Ask(Message.Acknowledge, 0));
        Assert.Equal(Result.Refused, device.Ask(Message.Arm, Arming()));
        slots.Broken = false;
        device.Does(Message.SaveParameters);
        device.Does(Message.Arm, Arming());
    }

    [Fact]
    public void A_write_that_is_lost_is_no_save_although_the_slot_holds_an_older_record()
    {
        var store = new ParameterStore(new Slots(Page(1, 1, Pair(40)), Page(1, 2, Pair(41))) { Deaf = true });
        Assert.False(store.Save(new ParameterSet()));
        Assert.Equal(41, store.Saved.Number(DcvocInfo.Kp));
    }

    [Fact]
    public void A_repeated_request_saves_once()
    {
        var slots = new Slots();
        var device = new BareDevice(slots: slots);
        device.Wire.Write(Encode(Message.SaveParameters, 1, []));
        device.Wire.Write(Encode(Message.SaveParameters, 1, []));
        Assert.Equal((true, false), (slots.Read(0) is not null, slots.Read(1) is not null));
    }

    [Fact]
    public void Nothing_is_saved_from_a_test_or_while_armed_or_by_a_malformed_request()
    {
        var slots = new Slots();
        Assert.Equal(Result.Refused, new BareDevice("drivers_unplugged=true", slots).Ask(Message.SaveParameters));
        var device = new BareDevice(slots: slots);
        Assert.Equal(Result.Malformed, device.Ask(Message.SaveParameters, 0));
        device.Does(Message.Open, (byte)Mode.Lockstep, 0, 0, Protocol.OpenBorrow);
        Assert.Equal(Result.Refused, device.Ask(Message.SaveParameters));
        device.Does(Message.Open, (byte)Mode.Power, 0, 0, 0);
        device.Does(Message.Arm, Arming());
        Assert.Equal(Result.Refused, device.Ask(Message.SaveParameters));
        Assert.Null(slots.Read(0));
    }

    [Fact]
    public void A_change_that_is_cut_short_or_has_an_unknown_id_changes_nothing()
    {
        var device = new BareDevice();
        ParameterSet before = device.Wire.Supervisor.Active;
        Assert.Equal(Result.Malformed, device.Ask(Message.SetParameters, [.. Pair(40), 1]));
        Assert.Equal(Result.Refused, device.Ask(Message.SetParameters, [.. Pair(40), byte.MaxValue, .. Words(0, 0)]));
        Assert.Same(before, device.Wire.Supervisor.Active);
    }

    [Theory]
    [InlineData(5000)]
    [InlineData(10000)]
    public void The_bandwidth_may_be_a_tenth_of_the_sample_rate(int rate)
    {
        ParameterSet set = Simulate.Scenario($"sample_rate_hz={rate} filter.l_pu=0.05").Control;
        set.Set(Parameters.Bandwidth, rate / 10 * Parameter.Scale);
        Assert.Null(Validation.Refusal(set));
        set.Set(Parameters.Bandwidth, set.Get(Parameters.Bandwidth) + 1);
        Assert.EndsWith($"at most {rate / 10} Hz.", Validation.Refusal(set), StringComparison.Ordinal);
    }

    private static byte[] Pair(long kp) => [(byte)DcvocInfo.Kp.Id, .. BitConverter.GetBytes(kp * 1_000_000)];

    private static byte[] Page(int version, int generation, byte[] pairs, int magic = Magic)
    {
        byte[] body = [.. Words(magic), (byte)version, 0, .. Words(generation), .. pairs];
        return [.. body, .. Words(Crc32.Of(body, body.Length))];
    }

    private sealed class Slots(params byte[]?[] records) : ISlots
    {
        private readonly byte[]?[] _records = [.. records, null, null];

        public bool Broken { get; set; }

        public bool Deaf { get; init; }

        public byte[] Read(int slot) => Broken ? throw new IOException() : _records[slot]!;

        public void Write(int slot, byte[] data) => _records[slot] = Broken ? throw new IOException() : Deaf ? Read(slot) : data;
    }
}
