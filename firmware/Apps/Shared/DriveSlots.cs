#nullable disable

using System.IO;

namespace Dcvoc.Firmware
{
    /// <summary>The saved parameters, as two files.</summary>
    internal sealed class DriveSlots : ISlots
    {
        /// <summary>The file system in the chip's own flash.</summary>
        public const string InternalDrive = "I:\\";

        private readonly string _folder;

        public DriveSlots(string folder) => _folder = folder;

        public byte[] Read(int slot) => File.Exists(Name(slot)) ? File.ReadAllBytes(Name(slot)) : null;

        public void Write(int slot, byte[] data) => File.WriteAllBytes(Name(slot), data);

        private string Name(int slot) => _folder + (slot == 0 ? "dcvoc0.bin" : "dcvoc1.bin");
    }
}
