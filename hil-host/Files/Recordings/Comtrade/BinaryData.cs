using System.Buffers.Binary;

namespace Dcvoc.Files.Recordings.Comtrade;

/// <summary>COMTRADE data as little-endian records: sample number, timestamp, analog counts, status words.</summary>
internal static class BinaryData
{
    public static void Read(Stream stream, long length, ComtradeConfig config, SampleSink samples)
    {
        int width = config.Format == DataFormat.Binary ? 2 : 4;
        byte[] record = new byte[8 + width * config.Analogs.Count + 2 * ((config.Digitals + 15) / 16)];
        length -= Padding(stream, length, record.Length);
        samples.Layout = $"The data's {length} bytes are {(length % record.Length == 0 ? "" : "not ")}a whole number of "
            + $"{record.Length}-byte records";
        if (length % record.Length != 0)
        {
            if (length < record.Length)
            {
                throw samples.Error($"{samples.Layout}.");
            }

            samples.Warn($"{samples.Layout}; the last {length % record.Length} bytes are left out.");
        }

        double[] raw = new double[config.Analogs.Count], before = new double[raw.Length];
        double wraps = 0;
        uint lastStamp = 0;
        for (long left = length / record.Length; left > 0; left--)
        {
            stream.ReadExactly(record);
            for (int i = 0; i < raw.Length; i++)
            {
                double value = Value(record.AsSpan(8 + i * width), config.Format, config.Analogs[i]);
                bool missing = value == -1 && config is { Revision: 1991, Format: DataFormat.Binary } && samples.Count > 1
                    && BreaksTheCurve(raw[i], before[i]);
                (before[i], raw[i]) = (raw[i], missing ? double.NaN : value);
            }

            uint stamp = BinaryPrimitives.ReadUInt32LittleEndian(record.AsSpan(4));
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
