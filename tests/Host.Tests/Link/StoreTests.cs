using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Tests.Support;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Host.Tests.Link;

public class StoreTests
{
    [Theory]
    [InlineData(0, false)]
    [InlineData(1, false)]
    [InlineData(2, false)]
    [InlineData(2, true)]
    [InlineData(3, true)]
    public void Power_lost_at_every_byte_of_a_save_leaves_the_old_set_or_the_new_one(int earlierSaves, bool overwritesInPlace)
    {
        var outcomes = new HashSet<int>();
        for (int cut = 0; cut < 14 + (9 * Math.Min(Parameters.All.Length, Protocol.MaxParameters)) + 1; cut++)
        {
            var slots = new MemorySlots();
            for (int save = 1; save <= earlierSaves; save++)
            {
                Assert.True(new ParameterStore(slots).Save(Numbered(save)));
            }

            bool claimed = new ParameterStore(new CutSlots(slots, cut, overwritesInPlace)).Save(Numbered(9));
            ParameterSet found = new ParameterStore(slots).Saved ?? Numbered(0);
            int number = claimed ? 9 : earlierSaves;
            Assert.All(Parameters.All, parameter => Assert.Equal(Numbered(number).Get(parameter), found.Get(parameter)));
            outcomes.Add(number);
        }

        Assert.Equal([earlierSaves, 9], outcomes.Order());
    }

    [Fact]
    public void A_save_that_does_not_read_back_is_reported()
    {
        using var link = new DeviceLink(new Wire(slots: new CutSlots(new MemorySlots(), 40, inPlace: false)));
        Assert.Contains("did not take", Assert.Throws<InputException>(link.SaveParameters).Message);
    }

    [Theory]
    [InlineData("refused", 1, "control.i_max_pu = 2 must be below")]
    [InlineData("refused", 0, "started with the defaults")]
    [InlineData("damaged", 1, "started with its other saved set")]
    [InlineData("all damaged", 1, "damaged")]
    public void A_set_that_fails_at_the_start_is_reported_and_bars_real_power(string how, int goodSaves, string reason)
    {
        var slots = new MemorySlots();
        ParameterSet last = Numbered(7);
        last.Set(Parameters.IMax, how == "refused" ? 2 * Parameter.Scale : Parameters.IMax.Default);
        Assert.True(goodSaves == 0 || new ParameterStore(slots).Save(Numbered(1)));
        new ParameterStore(slots).Save(last);
        slots.Read(goodSaves)![20] ^= (byte)(how == "refused" ? 0 : 1);
        slots.Read(0)![20] ^= (byte)(how == "all damaged" ? 1 : 0);

        using var link = new DeviceLink(new Wire(slots: slots));
        Assert.Contains(reason, link.BootFault());
        Assert.Contains(reason, Assert.Throws<InputException>(() => link.Arm(Mode.Power)).Message);
        Assert.Equal(last.Get(Parameters.IMax), link.GetParameters(WhichSet.Rejected).Get(Parameters.IMax));
        link.Open(Mode.Lockstep, 0, borrow: true);
        link.Arm(Mode.Lockstep);
        link.Open(Mode.Power, 0);
        link.Acknowledge();
        link.Arm(Mode.Power);

        // That lasts until a restart, and only a save mends the storage.
        using var restarted = new DeviceLink(new Wire(slots: slots));
        Assert.NotNull(restarted.BootFault());
        restarted.SaveParameters();
        Assert.Null(restarted.BootFault());
        Assert.Null(new ParameterStore(slots).Fault);
    }

    [Fact]
    public void Every_parameter_is_stored_and_read_back_however_large_the_table()
    {
        var slots = new MemorySlots();
        using var link = new DeviceLink(new Wire(slots: slots));
        Assert.All(Parameters.All, parameter => Assert.True(link.Knows(parameter)));
        link.SetParameters(Numbered(3));
        link.SaveParameters();
        using var restarted = new DeviceLink(new Wire(slots: slots));
        ParameterSet found = restarted.GetParameters();
        Assert.All(Parameters.All, parameter => Assert.Equal(Numbered(3).Get(parameter), found.Get(parameter)));
    }

    [Fact]
    public void Settings_saved_in_format_1_load()
    {
        string folder = Path.Combine(Needs.RepositoryRoot, "tests/Host.Tests/Samples/v1/device");
        ParameterSet saved = new ParameterStore(new FileSlots(folder)).Saved!;
        Assert.Equal(45.5, saved.Number(DcvocInfo.Kp));
        Assert.Equal(-0.25, saved.Number(Parameters.QRef));
        Assert.Equal((int)NumberType.Float, saved.Index(Parameters.Numeric));
        Assert.Equal(0.125, saved.Number(Parameters.All.Single(p => p.Key == "protection.ov2_s")));
        Assert.True(saved.IsAuto(DcvocInfo.Phi));
    }

    [Fact]
    public void Ids_and_choices_keep_their_released_meaning()
    {
        string[] released = File.ReadAllLines(
            Path.Combine(Needs.RepositoryRoot, "tests/Host.Tests/Samples/v1/parameter-ids.txt"));
        Assert.All(released, (line, id) =>
            Assert.StartsWith(
                line, $"{id} {Parameters.Find(id).Key} {string.Join(' ', Parameters.Find(id).Choices ?? [])}",
                StringComparison.Ordinal));
    }

    /// <summary>A set that differs from the others near its start and near its end.</summary>
    private static ParameterSet Numbered(int number)
    {
        var set = new ParameterSet();
        set.Set(DcvocInfo.Kp, DcvocInfo.Kp.Default + number);
        set.Set(Parameters.AdcRange, Parameters.AdcRange.Default - number);
        return set;
    }

    private sealed class CutSlots(ISlots inner, int bytes, bool inPlace) : ISlots
    {
        public byte[] Read(int slot) => inner.Read(slot);

        public void Write(int slot, byte[] data) =>
            inner.Write(slot, [.. data.Take(bytes), .. (inPlace ? inner.Read(slot) ?? [] : []).Skip(bytes)]);
    }
}
