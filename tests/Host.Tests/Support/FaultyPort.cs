using Dcvoc.Host.Link;

namespace Dcvoc.Host.Tests.Support;

/// <summary>A line on which one byte in so many, either way, is flipped, dropped or joined by another.</summary>
internal sealed class FaultyPort(IPort inner, int oneIn, int seed) : IPort
{
    private readonly Random _in = new(seed);
    private readonly Random _out = new(seed + 1);
    private readonly Queue<byte> _pending = new();

    public string Name => inner.Name;

    public int Read(byte[] buffer, int timeoutMs)
    {
        if (_pending.Count == 0)
        {
            Damage(buffer.AsSpan(0, inner.Read(buffer, timeoutMs)), _in).ForEach(_pending.Enqueue);
        }

        int count = 0;
        while (count < buffer.Length && _pending.TryDequeue(out buffer[count]))
        {
            count++;
        }

        return count;
    }

    public void Write(byte[] buffer, int count)
    {
        byte[] damaged = [.. Damage(buffer.AsSpan(0, count), _out)];
        inner.Write(damaged, damaged.Length);
    }

    public void Dispose() => inner.Dispose();

    private List<byte> Damage(Span<byte> bytes, Random random)
    {
        var result = new List<byte>(bytes.Length + 1);
        foreach (byte value in bytes)
        {
            switch (random.Next(3 * oneIn))
            {
                case 0: result.Add((byte)(value ^ (1 << random.Next(8)))); break;
                case 1: break;
                case 2: result.AddRange([(byte)random.Next(256), value]); break;
                default: result.Add(value); break;
            }
        }

        return result;
    }
}
