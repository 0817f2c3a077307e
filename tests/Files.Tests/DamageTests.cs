using System.Numerics;
using System.Text;
using CsCheck;
using Dcvoc.Files.Export;
using Dcvoc.Files.Recordings;

namespace Dcvoc.Files.Tests;

/// <summary>Cut and damaged files end in a finite voltage or a refusal, never in another exception.</summary>
public class DamageTests : FileTest
{
    private static readonly ComtradeSample Small = new() { Times = [.. Grid.Times(1000, 0.08)], Rates = "1\n1000,81" };

    private static readonly string[] Insertions =
        ["", ",", ";", "\n", "\"", " ", "-", ".", "0", "9", "e308", "e-300", "e9", "NaN", "99999999999", "\0", "\u001A",
            ":", "#"];

    [Theory]
    [InlineData("cfg", "BINARY")]
    [InlineData("dat", "BINARY")]
    [InlineData("dat", "ASCII")]
    [InlineData("cff", "FLOAT32")]
    [InlineData("cff", "ASCII")]
    public void COMTRADE(string part, string format)
    {
        ComtradeSample sample = Small with { Format = format, Rates = part == "cff" ? "0\n0,81" : Small.Rates };
        sample.Save(Scratch);
        Damage($"r.{part}", part == "cff" ? sample.Combined() : File.ReadAllBytes(Scratch[$"r.{part}"]));
    }

    [Theory]
    [InlineData("t [ms];Va;Vb;Vc\n", "{5};{1};{2};{3}")]
    [InlineData("X,CH1,CH2,CH3,Start,Increment,\nSequence,Volt,Volt,Volt,0,1e-3\n", "{4},{1},{2},{3},")]
    [InlineData("t_s u_pu angle_deg f_hz\n", "{0} 1 {4} 50")]
    [InlineData(",\"Bus\n1\",,,I\nt,re,im,t2 [ms],f\n", "{0},1,{4},{5},50")]
    public void Tables(string head, string row) => Damage("t.csv", Encoding.UTF8.GetBytes(head + Grid.Rows(row, Small.Times)));

    [Fact]
    public void MAT_files()
    {
        using (ITableWriter writer =
            TableWriter.Create(Scratch["a.mat"], [new("t", ""), new("Va", ""), new("Vb", ""), new("Vc", "")], 50))
        {
            Array.ForEach(Small.Times, t => writer.Write([t, Grid.Phase(0, t), Grid.Phase(1, t), Grid.Phase(2, t)]));
            writer.Commit();
        }

        Damage("a.mat", File.ReadAllBytes(Scratch["a.mat"]));
    }

    [Fact]
    public void Structures_with_their_own_times() => Damage("a.mat", MatSample.File(
    [
        MatSample.Structure("V", ("t", MatSample.Numbers("", 1, [0, 0.1, 0.2])),
            ("u", MatSample.Numbers("", 1, [1, 1, 0], [0, 0, 1]))),
        MatSample.Numbers("f", 2, [0, 50, 0.1, 50, 0.15, 49.9, 0.2, 50]), MatSample.Numbers("fs", 1, [10]),
    ]));

    private void Damage(string name, byte[] whole)
    {
        Gen<int> place = Gen.OneOf(Gen.Int[0, Math.Min(400, whole.Length)], Gen.Int[0, whole.Length]);
        Gen<int> removed = Gen.Frequency((8, Gen.Int[0, 3]), (1, Gen.Int[0, 300]), (1, Gen.Const(whole.Length)));
        Gen<byte[]> inserted = Gen.OneOf(Gen.OneOfConst(Insertions).Select(Encoding.UTF8.GetBytes), Gen.Byte.Array[1, 4]);
        Gen<(int, int, byte[])[]> edits = Gen.Select(place, removed, inserted).Array[1, 4];
        var random = new PCG(1, 2024);
        int played = 0;
        for (int run = 0; run < 300; run++)
        {
            byte[] bytes = whole;
            foreach ((int at, int count, byte[] text) in edits.Generate(random, null, out _))
            {
                bytes = [.. bytes.Take(at), .. text, .. bytes.Skip(at + count)];
            }

            try
            {
                GridProfile profile = Load(Bytes(name, bytes));
                Assert.All([-0.1, 0, 0.5, 1, 1.1], share => Assert.True(Complex.IsFinite(profile.At(share * profile.DurationS))));
                played++;
            }
            catch (InputException refusal)
            {
                Assert.Contains(Scratch.Folder, refusal.Message, StringComparison.Ordinal);
            }
        }

        Assert.InRange(played, 1, 299);
    }
}
