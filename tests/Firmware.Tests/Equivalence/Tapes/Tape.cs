namespace Dcvoc.Firmware.Tests.Equivalence;

/// <summary>The engine's methods, and a look at its arrays.</summary>
internal enum Op : byte
{
    /// <summary>A period in the board's order: the rest of the last step, and then the new samples' duties.</summary>
    Step,
    StreamStep,
    Halt,
    ReportTiming,
    Receive,
    Transmit,
    TakeRequest,
    SendReply,
    Configure,
    OpenSession,
    Open,
    Arm,
    Arrays,
}

/// <summary>What the converter did in a step. It may be several things at once.</summary>
[Flags]
internal enum Phase : byte
{
    None = 0,
    StartUp = 1,
    Switching = 2,
    Lvrt = 4,
    Limiting = 8,
    Trip = 16,
}

/// <summary>One call, with the digest of the C# engine after it.</summary>
internal readonly record struct Call(Op Op, Phase Phase, bool Instruments, int Digest);

/// <summary>The calls made to one engine from power-up, which another build of the engine can then be given.</summary>
internal sealed class Tape(string name)
{
    public string Name => name;

    /// <summary>For each call: its <see cref="Op"/>, a 32-bit argument, a 16-bit length, and that many bytes.</summary>
    public List<byte> Bytes { get; } = [];

    public List<Call> Calls { get; } = [];

    /// <summary>The set of each <see cref="Op.Configure"/>, whose argument is its place here.</summary>
    public List<ParameterSet> Sets { get; } = [];

    /// <summary>The causes of the trips, in order.</summary>
    public List<Trip> Trips { get; } = [];

    public int Count(Phase phase) => Calls.Count(call => call.Phase.HasFlag(phase));

    public void Add(Call call, int argument, ReadOnlySpan<byte> data)
    {
        Calls.Add(call);
        Bytes.Add((byte)call.Op);
        Bytes.AddRange(BitConverter.GetBytes(argument));
        Bytes.AddRange(BitConverter.GetBytes((ushort)data.Length));
        Bytes.AddRange(data);
    }

    /// <summary>Each call, with the place of its data in <see cref="Bytes"/>.</summary>
    public IEnumerable<(Op Op, int Argument, Range Data)> Read()
    {
        byte[] bytes = [.. Bytes];
        for (int at = 0, end; at < bytes.Length; at = end)
        {
            end = at + 7 + BitConverter.ToUInt16(bytes, at + 5);
            yield return ((Op)bytes[at], BitConverter.ToInt32(bytes, at + 1), (at + 7)..end);
        }
    }
}
