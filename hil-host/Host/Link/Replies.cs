using System.Numerics;
using Dcvoc.Firmware;
using Dcvoc.Host.Plant;

namespace Dcvoc.Host.Link;

internal sealed record Identity(string FirmwareVersion, int ProtocolVersion, Board Board)
{
    public static Identity InProcess { get; } = new(Device.FirmwareVersion, Protocol.Version, Board.Virtual);

    /// <summary>What tells one build of the application from another, or null if it does not say.</summary>
    public string? Build { get; init; }

    /// <summary>Answers a hello as this device would.</summary>
    public void Greet(Frame hello, Frame reply)
    {
        reply.BeginReply(hello, hello.UnsignedShort() == ProtocolVersion ? Result.Ok : Result.WrongVersion);
        reply.PutShort(ProtocolVersion);
        reply.PutInt(hello.Int());
        reply.PutByte((int)Board);
        reply.PutText(FirmwareVersion);
    }
}

/// <summary>The reply to <see cref="Message.Describe"/>. The depths and the stream's room are in samples.</summary>
internal sealed record Description(
    int Revision, int ScopeDepth, int TripDepth, int StreamSamples, int TelemetryRows, string? Build, string? BootFault)
{
    /// <summary>What holds for every device that does not know the message.</summary>
    public static Description Plain { get; } = new(0, Protocol.PlainScopeDepth, 512, 2048, 512, null, null);

    /// <summary>Whether the device knows who armed it, and can stop softly.</summary>
    public bool KnowsOwner => Revision >= Protocol.OwnerRevision;

    public static Description Read(Frame f) => new(
        f.UnsignedShort(), f.UnsignedShort(), f.UnsignedShort(), f.UnsignedShort(), f.UnsignedShort(), Text(f, f.Byte()),
        Text(f, f.UnsignedShort()));

    private static string? Text(Frame f, int length) =>
        length == 0 ? null : string.Concat(Enumerable.Range(0, length).Select(_ => (char)f.Byte()));
}

/// <summary>What the link has cost so far.</summary>
internal sealed record LinkHealth(long Retries, long BadFrames, long BytesSent, long BytesReceived);

/// <summary>The reply to <see cref="Message.Status"/>. The signals are the controller's own measurements.</summary>
internal sealed record DeviceStatus(
    Mode Mode, ConverterFlags Flags, ScopeState Scope, int Steps, int Trips, int StepNs, int LongestStepNs, int Overruns,
    int BadFrames, int RowsLost, double VoltagePu, double DeviationHz, double DcPu, double PPu, double QPu)
{
    /// <summary>Whether the real power stage is in use.</summary>
    public bool PowerArmed => Mode == Mode.Power && Flags.Armed;

    public static DeviceStatus Read(Frame f) => new(
        (Mode)f.Byte(), new ConverterFlags(f.UnsignedShort()), (ScopeState)f.Byte(), f.Int(), f.Int(), f.Int(), f.Int(), f.Int(),
        f.Int(), f.Int(), PerUnit(f), PerUnit(f) * Row.HzPerUnit, PerUnit(f), PerUnit(f), PerUnit(f));

    private static double PerUnit(Frame frame) => (double)frame.Int() / Ints.Unit;
}

/// <summary>One row of telemetry. <see cref="Number"/> counts lost rows too, and wraps at 65,536.</summary>
internal readonly record struct Row(
    Complex U, Complex I, double PeakCurrent, double DeviationHz, ConverterFlags Flags, int Number)
{
    /// <summary>The unit of <see cref="Signal.Frequency"/>.</summary>
    public const double HzPerUnit = 4;

    public static Row Read(Frame f) => new(
        new Complex(PerUnit(f), PerUnit(f)), new Complex(PerUnit(f), PerUnit(f)), PerUnit(f), PerUnit(f) * HzPerUnit,
        new ConverterFlags(f.UnsignedShort()), f.UnsignedShort());

    /// <summary>Reads a 16-bit value.</summary>
    public static double PerUnit(Frame frame) => (double)frame.Short() / Ints.ShortUnit;
}
