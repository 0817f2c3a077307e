namespace Dcvoc.Firmware
{
    /// <summary>The CRC-32 of IEEE 802.3 and zlib, half a byte at a time.</summary>
    internal static class Crc32
    {
        private static readonly int[] s_table =
        {
            0x00000000, 0x1DB71064, 0x3B6E20C8, 0x26D930AC, 0x76DC4190, 0x6B6B51F4, 0x4DB26158, 0x5005713C,
            unchecked((int)0xEDB88320), unchecked((int)0xF00F9344), unchecked((int)0xD6D6A3E8), unchecked((int)0xCB61B38C),
            unchecked((int)0x9B64C2B0), unchecked((int)0x86D3D2D4), unchecked((int)0xA00AE278), unchecked((int)0xBDBDF21C),
        };

        public static int Of(byte[] data, int count)
        {
            int crc = -1;
            for (int index = 0; index < count; index++)
            {
                crc ^= data[index];
                crc = s_table[crc & 15] ^ ((crc >> 4) & 0x0FFFFFFF);
                crc = s_table[crc & 15] ^ ((crc >> 4) & 0x0FFFFFFF);
            }

            return ~crc;
        }
    }
}
