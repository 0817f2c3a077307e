using Dcvoc.Firmware;
using Dcvoc.Host.Exporting;

namespace Dcvoc.Host.Tests.Exporting;

/// <summary>Each form against the firmware in C#. <c>player.c</c> also moves states, and misuses each form.</summary>
public class FormTests
{
    private const string Mingw = "x86_64-w64-mingw32-gcc";

    public static MatrixTheoryData<string, string> Laws => new(LawInfo.Keys(), ["fixed", "float"]);

    /// <summary>TCC has none of GCC's built-in functions, and compiles at once.</summary>
    [Theory]
    [MemberData(nameof(Laws))]
    public void All_forms_give_the_bits_of_the_firmware(string law, string numeric) =>
        PlayAll(new Tape($"{Exported.Story} law={law} numeric={numeric}"));

    [Fact]
    public void They_do_with_other_ratings_and_sensors_and_a_step_that_is_no_round_number() => PlayAll(new Tape(
        Exported.Story + "rating.voltage_v=208 rating.current_a=13.9 grid.frequency_hz=60 sample_rate_hz=12000 filter.c_pu=0 " +
        "grid.scr=10 sensor.line_to_line=true sensor.voltage_full_scale_pu=4 sensor.ua_input=2 sensor.ub_input=1 " +
        "sensor.ib_gain=-1.1 sensor.ia_offset_counts=300 sensor.ic_input=none sensor.dc_input=8 sensor.temperature_input=6"));

    [Fact]
    public void They_trip_as_the_firmware_does()
    {
        var tape = new Tape(Exported.Story + "event.3.kind=frequency event.3.at_s=0.7 event.3.delta_hz=4 frequency_s=0.02");
        Assert.Equal(Trip.Frequency, tape.Trip);
        PlayAll(tape);
    }

    [Theory]
    [InlineData("gcc", "c", "float")]
    [InlineData("clang-22", "fmu", "fixed")]
    public void An_optimiser_changes_no_bit(string compiler, string format, string numeric) =>
        Exported.Play(new Tape($"{Exported.Story} numeric={numeric}"), Enum.Parse<ExportFormat>(format, true), compiler);

    [Fact]
    public void The_FMU_and_the_DLL_for_Windows_run_under_Wine()
    {
        string server = Needs.Program("wineserver");
        using var prefix = new Scratch();
        try
        {
            Exported.Play(new Tape(Exported.Story + "numeric=float"), ExportFormat.Fmu, Mingw, prefix.Folder);
            Exported.Play(new Tape(Exported.Story + "numeric=fixed"), ExportFormat.Cigre, Mingw, prefix.Folder);
        }
        finally
        {
            Shell.Run("env", [$"WINEPREFIX={prefix.Folder}", server, "--wait"]);
        }
    }

    private static void PlayAll(Tape tape) =>
        Array.ForEach(Enum.GetValues<ExportFormat>(), format => Exported.Play(tape, format, "tcc"));
}
