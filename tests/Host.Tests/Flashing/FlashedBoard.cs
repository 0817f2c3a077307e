using System.Text;
using System.Text.RegularExpressions;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Tests.Support;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Host.Tests.Flashing;

/// <summary>
/// A board whose flash is a folder, with a file for each address written. Like nanoCLR, it runs the application that lies
/// where its partition table says, and is silent if there is none.
/// </summary>
internal sealed partial class FlashedBoard : IDisposable
{
    private readonly string _flash;
    private readonly Served _link;

    public FlashedBoard(string flash)
    {
        _flash = Directory.CreateDirectory(flash).FullName;
        _link = new Served(Serve);
    }

    public string Port => _link.Port;

    public IEnumerable<string> Written => Directory.GetFiles(_flash).Select(file => Path.GetFileName(file)).Order();

    /// <summary>As ESP-IDF's gen_esp32part.py writes it: nanoCLR, the application, and the checksum's entry.</summary>
    public static byte[] Table(int deployAddress, int deploySize = 0x1C0000) =>
    [
        .. Entry(0, 0, 0x10000, deployAddress - 0x10000, "factory"), .. Entry(1, 0x84, deployAddress, deploySize, "deploy"),
        0xEB, 0xEB, .. Enumerable.Repeat((byte)0xFF, 30),
    ];

    public byte[] this[int address]
    {
        get => File.Exists(Sector(address)) ? File.ReadAllBytes(Sector(address)) : [];
        set => File.WriteAllBytes(Sector(address), value);
    }

    public void Dispose() => _link.Dispose();

    private static byte[] Entry(byte type, byte subtype, int address, int size, string name) =>
    [
        0xAA, 0x50, type, subtype, .. BitConverter.GetBytes(address), .. BitConverter.GetBytes(size),
        .. Encoding.ASCII.GetBytes(name.PadRight(20, '\0')),
    ];

    [GeneratedRegex(@"dcvoc-build:(\w+)")]
    private static partial Regex Stamp();

    private string Sector(int address) => Path.Combine(_flash, $"{address:X}");

    private void Serve(IPort port, CancellationToken cancel)
    {
        byte[] bytes = new byte[Protocol.MaxEncoded];
        (string App, ManagedEngine Engine, Device Supervisor)? running = null;
        while (!cancel.IsCancellationRequested)
        {
            int count = port.Read(bytes, timeoutMs: 20);
            if (count == 0 || this[0x8000] is not { Length: > 40 } table
                || Encoding.ASCII.GetString(this[BitConverter.ToInt32(table, 36)]) is not { Length: > 0 } app)
            {
                continue;
            }

            if (running?.App != app)
            {
                var engine = new ManagedEngine();
                running = (app, engine, new Device(engine, Board.Stock, new MemorySlots(), Stamp().Match(app).Groups[1].Value));
            }

            running.Value.Engine.Core.Receive(bytes, count);
            running.Value.Supervisor.Poll();
            port.Write(bytes, running.Value.Engine.Core.Transmit(bytes, bytes.Length));
        }
    }
}
