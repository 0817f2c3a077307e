using System.Globalization;

namespace Dcvoc.Host.Tests;

/// <summary>Every public recording either plays through <c>dcvoc run</c> or says why not.</summary>
public class ProfilePlaybackTests
{
    /// <summary>The lowest terminal voltage must show the recording's event: none, a shallow sag, or a collapse.</summary>
    [Theory]
    [InlineData("ge-c60-phase-b-collapse/3.cfg", 0, 0.5)]
    [InlineData("rates83-cp1251/1.cfg", 0.8, 1.1)]
    [InlineData("line275kv-reclose/test1.cfg", 0, 0.7)]
    [InlineData("cff-odd-markers/ascii_cff_2013.cff", 0.95, 1.1)]
    [InlineData("bus220kv-two-sags/xtz.cfg", 0.6, 0.95)]
    [InlineData("sepam-1997-rundown/4.CFG", 0, 0.7)]
    public void A_usable_recording_plays(string file, double lowestFrom, double lowestTo)
    {
        using var scratch = new Scratch();
        ShellResult result = Run(scratch, file);
        Assert.True(result.ExitCode is 0 or 1, result.Error);
        string[][] rows = [.. File.ReadLines(scratch["out/trace.csv"]).Select(line => line.Split(','))];
        int column = Array.IndexOf(rows[0], "u_pu");
        Assert.InRange(rows.Skip(500).Min(row => double.Parse(row[column], CultureInfo.InvariantCulture)), lowestFrom, lowestTo);
    }

    [Theory]
    [InlineData("binary32-noise/5.cfg", "noise")]
    [InlineData("gbk-1991-multirate/ascii_1991.cfg", "noise")]
    [InlineData("float32-cff/sample_float32.cff", "three phase voltages")]
    [InlineData("latin1-binary/sample_iso8859-1_bin.cfg", "it has no voltage")]
    [InlineData("rigol-ds1054z/DS1054Z-A.csv", "much less than a grid cycle")]
    [InlineData("pscad-out/pscad_test.inf", "three phase voltages")]
    public void Any_other_says_why_not(string file, string cause)
    {
        using var scratch = new Scratch();
        ShellResult result = Run(scratch, file);
        Assert.Equal(2, result.ExitCode);
        Assert.Contains(cause, result.Error, StringComparison.Ordinal);
        Assert.False(File.Exists(scratch["out/trace.csv"]));
    }

    private static ShellResult Run(Scratch scratch, string file) =>
        Shell.Dcvoc("run", scratch.Write("defaults.toml", ""), "--profile", Needs.Recording(file), "--out", scratch["out"]);
}
