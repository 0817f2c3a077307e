namespace Dcvoc.Files.Recordings;

/// <summary>A list that grows in blocks, so that a long recording is never held twice.</summary>
internal sealed class Series<T>
    where T : struct, IComparable<T>, IEquatable<T>
{
    private const int Shift = 16, Mask = (1 << Shift) - 1;

    private T[][] _blocks = [new T[16]];
    private T[] _last = [];

    public int Count { get; private set; }

    public T this[int index]
    {
        get => _blocks[index >> Shift][index & Mask];
        set => _blocks[index >> Shift][index & Mask] = value;
    }

    public void Add(T value)
    {
        int at = Count & Mask;
        if (at == 0 || at == _last.Length)
        {
            Grow();
        }

        _last[at] = value;
        Count++;
    }

    /// <summary>For any value but the default one, which also fills the room not yet used.</summary>
    public bool Contains(T value) => _blocks.Any(block => block.AsSpan().Contains(value));

    /// <summary>In a rising series, the last index whose value is at most this one, or 0.</summary>
    public int Floor(T value)
    {
        int low = 0, high = Count - 1;
        while (low < high)
        {
            int middle = (low + high + 1) / 2;
            (low, high) = this[middle].CompareTo(value) <= 0 ? (middle, high) : (low, middle - 1);
        }

        return low;
    }

    private void Grow()
    {
        if (Count >> Shift == _blocks.Length)
        {
            _blocks = [.. _blocks, new T[1 << Shift]];
        }
        else if (Count > 0)
        {
            Array.Resize(ref _blocks[0], 2 * Count);
        }

        _last = _blocks[^1];
    }
}
