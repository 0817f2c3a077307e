using Dcvoc.Files;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Link;

/// <summary>A device at the end of a port, which it owns. A refusal by the device is an <see cref="InputException"/>.</summary>
internal sealed class DeviceLink : IDisposable
{
    private readonly IPort _port;
    private HashSet<Parameter>? _known;

    /// <summary>Shakes hands. That ends a HIL test left by another host, and does not disturb real power.</summary>
    public DeviceLink(IPort port)
    {
        _port = port;
        Channel = new FrameChannel(port);
        try
        {
            Identity greeted = Hello();
            Channel.Unaskable = greeted.Board == Board.Stock || port.Obstacle is not null;
            Description = Describe();
            Identity = greeted with { Build = Description.Build };
        }
        catch
        {
            port.Dispose();
            throw;
        }
    }

    public FrameChannel Channel { get; }

    public Identity Identity { get; }

    /// <summary>As at the handshake.</summary>
    public Description Description { get; }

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
    public ParameterSet GetParameters(bool saved = false) => GetParameters(saved ? WhichSet.Saved : WhichSet.Active);

    /// <summary>What the firmware lacks is at its default, and what this program does not know is passed over.</summary>
    public ParameterSet GetParameters(WhichSet which)
    {
        var set = new ParameterSet();
        HashSet<Parameter> known = [];
        for (int count = 0, next = 0; count % Protocol.MaxParameters == 0 && next <= byte.MaxValue;)
        {
            // A device of revision 0 takes no first id, and has too few parameters to need one.
            int[] asked = next == 0 ? [(int)which] : [(int)which, next];
            Frame reply = Request(Message.GetParameters, frame => Array.ForEach(asked, frame.PutByte));
            for (next = byte.MaxValue + 1; reply.Remaining > 0; count++)
            {
                (int id, long value) = (reply.Byte(), reply.Long());
                next = id + 1;
                if (Parameters.Find(id) is { } parameter && known.Add(parameter))
                {
                    set.Set(parameter, value);
                }
            }
        }

        _known = known;
        return set;
    }

    /// <summary>Whether the device's firmware has this parameter. It may be older, or built with other laws.</summary>
    public bool Knows(Parameter parameter)
    {
        if (_known is null)
        {
            GetParameters();
        }

        return _known!.Contains(parameter);
    }

    /// <summary>A warning if the firmware lacks some of this program's parameters, and so differs from its models.</summary>
    public string? Shortfall() => Parameters.All.Where(parameter => !Knows(parameter)).ToArray() is [var first, ..] lacking
        ? $"The device's firmware lacks {lacking.Length} of this program's parameters, such as {first.Key}, and runs " +
            "without what they stand for. `dcvoc flash` updates it."
        : null;

    /// <summary>
    /// The device takes all of the changes between two steps, or none. One that its firmware lacks is left out if it asks for
    /// the default, or matters only to the host, and is otherwise an error.
    /// </summary>
    public void SetParameters(IEnumerable<(Parameter Parameter, long Value)> changes)
    {
        ILookup<bool, (Parameter Parameter, long Value)> known = changes.ToLookup(change => Knows(change.Parameter));
        string[] lacking =
        [
            .. known[false].Where(change => change.Value != change.Parameter.Default).Select(change => change.Parameter)
                .Except([Parameters.AdcRange, Parameters.PhysicalKeys, Parameters.FilterGridL])
                .Select(parameter => parameter.Key),
        ];
        if (lacking.Length > 0)
        {
            throw new InputException($"The device's firmware has no {string.Join(", ", lacking)}. Update it with `dcvoc flash`.");
        }

        ParameterSet? present = known[true].Count() > Protocol.MaxParameters ? GetParameters() : null;
        (Parameter Parameter, long Value)[] sent = [.. known[true].Where(c => present?.Get(c.Parameter) != c.Value)];
        if (sent.Length > Protocol.MaxParameters)
        {
            throw new InputException($"At most {Protocol.MaxParameters} parameters can change at once, not {sent.Length}.");
        }

        Request(Message.SetParameters, frame => Array.ForEach(sent, change =>
        {
            frame.PutByte(change.Parameter.Id);
            frame.PutLong(change.Value);
        }));
    }

    public void SetParameters(ParameterSet set) => SetParameters(Parameters.All.Select(p => (p, set.Get(p))));

    public void SaveParameters() => Request(Message.SaveParameters);

    /// <summary>Why the device did not start with the set that was saved last, or null. It bars real power.</summary>
    public string? BootFault() => Describe().BootFault;

    /// <summary>Accepts the parameters in use in spite of <see cref="BootFault"/>, until the device restarts.</summary>
    public void Acknowledge() => Request(Message.Acknowledge);

    /// <summary>
    /// Starts a mode with a telemetry row every so many steps (0 for none). With <paramref name="borrow"/>, the device
    /// returns to its present parameters when the test ends, even if this program dies.
    /// </summary>
    public void Open(Mode mode, int rowEvery, bool borrow = false)
    {
        Request(Message.Open, frame =>
        {
            frame.PutByte((int)mode);
            frame.PutShort(RowEvery = rowEvery);
            frame.PutByte(borrow ? Protocol.OpenBorrow : 0);
        });
        Channel.Owner = mode == Mode.Power ? Channel.Owner : 0;
    }

    /// <summary>With no <see cref="FrameChannel.Owner"/>, any program's requests keep real power on.</summary>
    public void Arm(Mode mode) => Request(Message.Arm, frame =>
    {
        frame.PutByte((int)mode);
        frame.PutInt(Protocol.ArmKey);
        if (Channel.Owner is not 0 and int owner)
        {
            frame.PutInt(owner);
        }
    });

    /// <summary>Whose requests keep real power on, or null if the firmware or the port's holder is too old to say.</summary>
    public Keeper? Keeper() =>
        Newer(Message.Keep, frame => frame.PutInt(Channel.Owner)) is { } reply ? (Keeper)reply.Byte() : null;

    /// <summary>Starts an ordinary stop. Returns false if the firmware or the port's holder is too old for that.</summary>
    public bool BeginSoftStop() => Newer(Message.StopSoftly) is not null;

    public void Stop() => Request(Message.Stop);

    /// <summary>Stops, and forgets a latched trip.</summary>
    public void Clear() => Request(Message.Clear);

    /// <summary>Sets the circuit that the device steps in stream mode.</summary>
    public void LoadPlant(int[] words) => Request(Message.Plant, frame => Array.ForEach(words, frame.PutInt));

    public void Dispose() => _port.Dispose();

    private Frame? Newer(Message message, Action<Frame>? payload = null)
    {
        try
        {
            return Description.KnowsOwner ? Request(message, payload) : null;
        }
        catch (InputException)
        {
            // A holder refuses what it does not know.
            return null;
        }
    }

    private Description Describe()
    {
        Channel.Begin(Message.Describe);
        Frame reply = Channel.Exchange();
        bool older = reply.Bytes[Protocol.HeaderSize] == (int)Result.UnknownMessage;
        return older ? Description.Plain : Description.Read(Accept(reply));
    }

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
