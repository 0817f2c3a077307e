using System.Buffers.Binary;
using Dcvoc.Files;

namespace Dcvoc.Host.Flashing;

/// <summary>The stretch of flash in which nanoCLR looks for the application.</summary>
internal sealed record Partition(uint Address, uint Size)
{
    /// <summary>An image has a table for each size of flash.</summary>
    public const string TableFiles = "partitions_*mb.bin";

    private const int EntryBytes = 32;

    /// <summary>On an original ESP32 with 4 MB, in images since September 2025.</summary>
    public static Partition Usual { get; } = new(0x1E0000, 0x1C0000);

    /// <summary>
    /// The smallest that holds so many bytes, or else the largest, of those for each size of flash. Null if there are none, or
    /// if the address depends on the size of the flash.
    /// </summary>
    public static Partition? In(Package package, int bytes)
    {
        Partition[] all = [.. package.Tables.Select(table => Read(table.Key, table.Value)).OrderBy(partition => partition.Size)];
        return all.DistinctBy(partition => partition.Address).Count() == 1
            ? all.FirstOrDefault(partition => partition.Size >= bytes, all[^1])
            : null;
    }

    /// <summary>An entry of ESP-IDF's table is AA 50, a type, a subtype, the address, the size and a name.</summary>
    private static Partition Read(string path, byte[] table)
    {
        foreach (byte[] entry in table.Chunk(EntryBytes))
        {
            if (entry is [0xAA, 0x50, 0x01, 0x84, ..] and { Length: EntryBytes })
            {
                return new Partition(
                    BinaryPrimitives.ReadUInt32LittleEndian(entry.AsSpan(4)),
                    BinaryPrimitives.ReadUInt32LittleEndian(entry.AsSpan(8)));
            }
        }

        throw new InputException($"{path} is not a partition table with a place for a nanoFramework application.");
    }
}
