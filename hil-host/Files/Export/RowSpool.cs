using System.Runtime.InteropServices;

namespace Dcvoc.Files.Export;

/// <summary>Keeps rows on disk, beside their destination, for formats that need all of them before the first.</summary>
internal sealed class RowSpool(string path, int width) : IDisposable
{
    private const int BlockRows = 4096;

    private readonly AtomicFile _file = new(path);

    public long Rows { get; private set; }

    public void Add(ReadOnlySpan<double> row)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(row.Length, width);
        _file.Stream.Write(MemoryMarshal.AsBytes(row));
        Rows++;
    }

    /// <summary>Hands over every row, in blocks of whole rows, each with the number of its first row.</summary>
    public void Replay(Action<long, ReadOnlySpan<double>> take)
    {
        _file.Stream.Position = 0;
        double[] buffer = new double[BlockRows * width];
        for (long row = 0; row < Rows; row += BlockRows)
        {
            Span<double> block = buffer.AsSpan(0, (int)Math.Min(BlockRows, Rows - row) * width);
            _file.Stream.ReadExactly(MemoryMarshal.AsBytes(block));
            take(row, block);
        }
    }

    public void Dispose() => _file.Dispose();
}
