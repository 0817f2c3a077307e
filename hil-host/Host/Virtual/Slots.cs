using Dcvoc.Firmware;

namespace Dcvoc.Host.Virtual;

/// <summary>Storage that ends with the process.</summary>
internal sealed class MemorySlots : ISlots
{
    private readonly byte[]?[] _slots = new byte[2][];

    public byte[]? Read(int slot) => _slots[slot];

    public void Write(int slot, byte[] data) => _slots[slot] = data;
}

/// <summary>Storage as two files in a folder, written in place as on the board.</summary>
internal sealed class FileSlots(string folder) : ISlots
{
    public byte[]? Read(int slot) => File.Exists(PathOf(slot)) ? File.ReadAllBytes(PathOf(slot)) : null;

    public void Write(int slot, byte[] data)
    {
        Directory.CreateDirectory(folder);
        File.WriteAllBytes(PathOf(slot), data);
    }

    private string PathOf(int slot) => Path.Combine(folder, $"parameters{slot}.bin");
}
