namespace Dcvoc.Firmware.Tests.Apps;

public sealed class DriveSlotsTests
{
    [Fact]
    public void A_saved_set_outlasts_the_application_and_an_unreadable_slot_is_not_taken_for_an_empty_one()
    {
        using var scratch = new Scratch();
        var slots = new DriveSlots(scratch.Folder + Path.DirectorySeparatorChar);
        var set = new ParameterSet();
        set.Set(Parameters.RatedVoltage, Parameter.Millionths(24));
        Assert.Null(new ParameterStore(slots).Saved);

        Assert.True(new ParameterStore(slots).Save(set));
        Assert.Equal(24, new ParameterStore(slots).Saved.Index(Parameters.RatedVoltage));

        using FileStream held = File.Open(scratch["dcvoc0.bin"], FileMode.Open, FileAccess.Read, FileShare.None);
        Assert.Throws<IOException>(() => slots.Read(0));
    }
}
