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

/// <summary>Storage that comes with a set in it, which counts as older than any that is saved.</summary>
internal sealed class PresetSlots : ISlots
{
    private readonly MemorySlots _preset = new();
    private readonly ISlots _saved;

    public PresetSlots(ISlots saved, ParameterSet set)
    {
        _saved = saved;
        new ParameterStore(_preset).Save(set);
    }

    public byte[]? Read(int slot) => _saved.Read(slot) ?? _preset.Read(slot);

    public void Write(int slot, byte[] data) => _saved.Write(slot, data);
}
