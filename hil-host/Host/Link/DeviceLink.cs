using Dcvoc.Files;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Link;

/// <summary>A device at the end of a port, which it owns. A refusal by the device is an <see cref="InputException"/>.</summary>
internal sealed class DeviceLink : IDisposable
{
    private readonly IPort _port;

    /// <summary>Shakes hands. That ends a HIL test left by another host, and does not disturb real power.</summary>
    public DeviceLink(IPort port)
    {
        _port = port;
        Channel = new FrameChannel(port);
        try
        {
            Identity = Hello();
        }
        catch
        {
            port.Dispose();
            throw;
        }
    }

    public FrameChannel Channel { get; }

    public Identity Identity { get; }

    /// <summary>The steps to a row of telemetry in the mode that was last opened, or 0.</summary>
    public int RowEvery { get; private set; }

    /// <summary>Takes the port for this program alone.</summary>
    public static DeviceLink Connect(string port, int baud = SerialLine.DefaultBaud) =>
        new(SerialLine.WhenFree(() => new SerialLine(port, baud)));

    /// <summary>One request. The reply stands at its payload, until the next call.</summary>
    public Frame Request(Message message, Action<Frame>? payload = null)
    {
        Frame request = Channel.Begin(message);
        payload?.Invoke(request);
        return Accept(Channel.Exchange());
    }

    /// <summary>Reads a reply's result, and throws unless it is good.</summary>
    public Frame Accept(Frame reply)
    {
        var result = (Result)reply.Byte();
        return result switch
        {
            Result.Ok => reply,
            Result.Refused => throw new InputException($"The device refuses: {reply.Text()}"),
            Result.NoSession => throw new LinkException($"The device on {_port.Name} has restarted."),
            _ => throw new LinkException(
                $"The device on {_port.Name} rejects the {(Message)(reply.Type & ~Protocol.ReplyFlag)} message: {result}."),
        };
    }

    public DeviceStatus Status() => DeviceStatus.Read(Request(Message.Status));

    /// <summary>The set in use, or the one that the device would start with.</summary>
    public ParameterSet GetParameters(bool saved = false)
    {
        var set = new ParameterSet();
        set.ReadFrom(Request(Message.GetParameters, frame => frame.PutByte(saved ? 1 : 0)));
        return set;
    }

    /// <summary>The device takes all of the changes between two steps, or none.</summary>
    public void SetParameters(IEnumerable<(Parameter Parameter, long Value)> changes) => Request(Message.SetParameters, frame =>
    {
        foreach ((Parameter parameter, long value) in changes)
        {
            frame.PutByte(parameter.Id);
            frame.PutLong(value);
        }
    });

    public void SetParameters(ParameterSet set) => Request(Message.SetParameters, set.WriteTo);

    public void SaveParameters() => Request(Message.SaveParameters);

    /// <summary>
    /// Starts a mode with a telemetry row every so many steps (0 for none). With <paramref name="borrow"/>, the device
    /// returns to its present parameters when the test ends, even if this program dies.
    /// </summary>
    public void Open(Mode mode, int rowEvery, bool borrow = false) => Request(Message.Open, frame =>
    {
        frame.PutByte((int)mode);
        frame.PutShort(RowEvery = rowEvery);
        frame.PutByte(borrow ? Protocol.OpenBorrow : 0);
    });

    public void Arm(Mode mode) => Request(Message.Arm, frame =>
    {
        frame.PutByte((int)mode);
        frame.PutInt(Protocol.ArmKey);
    });

    public void Stop() => Request(Message.Stop);

    /// <summary>Stops, and forgets a latched trip.</summary>
    public void Clear() => Request(Message.Clear);

    /// <summary>Sets the circuit that the device steps in stream mode.</summary>
    public void LoadPlant(int[] words) => Request(Message.Plant, frame => Array.ForEach(words, frame.PutInt));

    public void Dispose() => _port.Dispose();

    private Identity Hello()
    {
        int token = Random.Shared.Next();
        Frame request = Channel.Begin(Message.Hello);
        request.PutShort(Protocol.Version);
        request.PutInt(token);
        Frame reply = Channel.Exchange();
        var result = (Result)reply.Byte();
        int version = reply.UnsignedShort();
        if (result != Result.Ok)
        {
            throw new LinkException(
                $"The device on {_port.Name} speaks protocol version {version}, and this program version {Protocol.Version}. " +
                "Update the older of the two.");
        }

        if (reply.Int() != token)
        {
            return Hello();
        }

        var board = (Board)reply.Byte();
        return new Identity(reply.Text(), version, board);
    }
}
