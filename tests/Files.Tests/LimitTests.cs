using Dcvoc.Files.Recordings;

namespace Dcvoc.Files.Tests;

/// <summary>A file over a limit is refused with its cause, before the memory is taken.</summary>
public class LimitTests : FileTest
{
    [Fact]
    public void MAT_files()
    {
        using (FileStream sparse = File.Create(Scratch["big.mat"]))
        {
            sparse.Write(MatSample.File([]));
            sparse.SetLength((1L << 30) + 1);
        }

        AssertRefusedLightly(Scratch["big.mat"], "may hold 1024 MiB");
        AssertRefusedLightly(Bytes("a.mat", MatSample.File("abcd".Select(name => MatSample.Claim($"{name}", 40_000_000, 1)))),
            "1024 MiB");
        AssertRefusedLightly(Bytes("a.mat", MatSample.File([MatSample.Claim("v", 50_000_001, 1)])), "50000001 samples");
        AssertRefusedLightly(Bytes("a.mat", MatSample.File([MatSample.Claim("v", 10_001, 10_001)])), "10001 channels");
    }

    [Fact]
    public void A_workbook()
    {
        // The unpacked size that the archive's directory claims for its last part.
        byte[] book = WorkbookSample.Of(("Data", [["1"]]));
        BitConverter.GetBytes(600 << 20).CopyTo(book, book.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + 24);
        AssertRefusedLightly(Bytes("big.xlsx", book), "512 MiB unpacked");
    }

    [Theory]
    [InlineData("1\n1000,30000000")]
    [InlineData("0\n0,0")]
    public void COMTRADE_by_its_header_or_else_by_its_size(string rates)
    {
        string channels = string.Concat(Enumerable.Range(1, 7).Select(n => $"{n},V{n},,,V,1,0,0,-9,9,1,1,P\n"));
        using (FileStream sparse = File.Create(Scratch["a.dat"]))
        {
            sparse.SetLength(30_000_000L * 22);
        }

        AssertRefusedLightly(
            Scratch.Write("a.cfg", $"a,b,1999\n7,7A,0D\n{channels}50\n{rates}\n1/1/20,1:1:1\n1/1/20,1:1:1\nBINARY\n1\n"),
            "30000000 samples of 7 channels");
    }

    [Fact]
    public void A_table_by_its_number_of_lines()
    {
        byte[] rows = [.. Enumerable.Repeat("1\n"u8.ToArray(), 500_001).SelectMany(row => row)];
        using (FileStream file = File.Create(Scratch["a.csv"]))
        {
            Enumerable.Range(0, 100).ToList().ForEach(_ => file.Write(rows));
        }

        AssertRefusedLightly(Scratch["a.csv"], "The limits are 50000000 samples", new() { Columns = "step=1, mag=1" });
    }

    private static void AssertRefusedLightly(string path, string cause, ProfileOptions? options = null)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        AssertRefused(path, cause, options);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 20 << 20);
    }
}
