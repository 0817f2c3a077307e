using System.Buffers.Binary;

namespace Dcvoc.Files.Recordings.Comtrade;

/// <summary>COMTRADE data as little-endian records: sample number, timestamp, analog counts, status words.</summary>
internal static class BinaryData
{
    public static void Read(Stream stream, long length, ComtradeConfig config, SampleSink samples)
    {
        int width = config.Format == DataFormat.Binary ? 2 : 4;
        int size = 8 + width * config.Analogs.Length + 2 * ((config.Digitals + 15) / 16);
        length -= Padding(stream, length, size);
        samples.Expect(length / size);
        samples.Layout = $"The data's {length} bytes are {(length % size == 0 ? "" : "not ")}a whole number of "
            + $"{size}-byte records";
        if (length % size != 0)
        {
            if (length < size)
            {
                throw samples.Error($"{samples.Layout}.");
            }

            samples.Warn($"{samples.Layout}; the last {length % size} bytes are left out.");
        }

        double[] raw = new double[config.Analogs.Length], before = new double[raw.Length];
        double wraps = 0;
        uint lastStamp = 0;
        Span<byte> block = new byte[size * (1 + (1 << 16) / size)], unread = [];
        for (long left = length / size; left > 0; left--)
        {
            if (unread.IsEmpty)
            {
                stream.ReadExactly(unread = block[..(int)Math.Min(block.Length, left * size)]);
            }

            ReadOnlySpan<byte> record = unread[..size];
            unread = unread[size..];
            for (int i = 0; i < raw.Length; i++)
            {
                double value = Value(record[(8 + i * width)..], config.Format, config.Analogs[i]);
                bool missing = value == -1 && config is { Revision: 1991, Format: DataFormat.Binary } && samples.Count > 1
                    && BreaksTheCurve(raw[i], before[i]);
                (before[i], raw[i]) = (raw[i], missing ? double.NaN : value);
            }

            uint stamp = BinaryPrimitives.ReadUInt32LittleEndian(record[4..]);
            wraps += lastStamp > 0xF000_0000 && stamp < 0x1000_0000 ? 1L << 32 : 0;
            lastStamp = stamp == uint.MaxValue ? lastStamp : stamp;
            double unwrapped = stamp == uint.MaxValue ? double.NaN : stamp + wraps;
            samples.Add(BinaryPrimitives.ReadUInt32LittleEndian(record), unwrapped, raw);
        }
    }

    private static double Value(ReadOnlySpan<byte> bytes, DataFormat format, AnalogScale scale) => format switch
    {
        DataFormat.Float32 => BinaryPrimitives.ReadSingleLittleEndian(bytes) is var f and > float.MinValue ? f : double.NaN,
        DataFormat.Binary32 => BinaryPrimitives.ReadInt32LittleEndian(bytes) is var n and > int.MinValue ? n : double.NaN,
        _ when scale is { RawMin: >= 0, RawMax: > 32768 and <= 65535 } => BinaryPrimitives.ReadUInt16LittleEndian(bytes),
        _ => BinaryPrimitives.ReadInt16LittleEndian(bytes) is var n and > short.MinValue ? n : double.NaN,
    };

    // The 1991 marker FFFF is also the count -1. It is the marker where the samples before it were not heading for zero.
    private static bool BreaksTheCurve(double last, double before) =>
        double.IsNaN(last) || (Math.Abs(last) > 100 && Math.Abs(2 * last - before) > Math.Abs(last) / 2);

    // DOS pads a file with 1A bytes. A record may end in 1A too, so whole records are kept.
    private static long Padding(Stream stream, long length, int recordSize)
    {
        long start = stream.Position;
        Span<byte> tail = new byte[Math.Min(length, 4096)];
        stream.Position = start + length - tail.Length;
        stream.ReadExactly(tail);
        stream.Position = start;
        long content = length - (tail.Length - tail.TrimEnd((byte)0x1A).Length);
        long whole = (content + recordSize - 1) / recordSize * recordSize;
        return whole <= length ? length - whole : 0;
    }
}
