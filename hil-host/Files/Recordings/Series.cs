namespace Dcvoc.Files.Recordings;

/// <summary>A list that grows in blocks, so that a long recording is never held twice.</summary>
internal sealed class Series<T>
    where T : struct, IComparable<T>
{
    private const int Shift = 16, Mask = (1 << Shift) - 1;

    private T[][] _blocks = [new T[16]];

    public int Count { get; private set; }

    public T this[int index]
    {
        get => _blocks[index >> Shift][index & Mask];
        set => _blocks[index >> Shift][index & Mask] = value;
    }

    public void Add(T value)
    {
        if (Count >> Shift == _blocks.Length)
        {
            _blocks = [.. _blocks, new T[1 << Shift]];
        }
        else if (Count == _blocks[0].Length)
        {
            Array.Resize(ref _blocks[0], 2 * Count);
        }

        this[Count++] = value;
    }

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
}
