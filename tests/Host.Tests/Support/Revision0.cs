using Dcvoc.Firmware;
using Dcvoc.Host.Link;

namespace Dcvoc.Host.Tests.Support;

/// <summary>
/// Makes a description impossible, so that the host assumes what one of revision 0 has compiled in. As a
/// <paramref name="device"/> of that revision, it also has only the common parameters, and refuses others.
/// </summary>
internal sealed class Revision0(IPort inner, bool device) : IPort
{
    private readonly FrameReader _reader = new();
    private byte[] _reply = [];

    public string Name => inner.Name;

    public int Read(byte[] buffer, int timeoutMs)
    {
        (byte[] reply, _reply) = (_reply, []);
        reply.CopyTo(buffer, 0);
        return reply.Length > 0 ? reply.Length : inner.Read(buffer, timeoutMs);
    }

    public void Write(byte[] buffer, int count)
    {
        Assert.Contains(buffer[..count], value => _reader.Push(value));
        Frame request = _reader.Frame;
        byte[] payload = request.Bytes[Protocol.HeaderSize..request.Length];
        switch ((Message)request.Type)
        {
            case Message.Describe:
                Reply(request, Result.UnknownMessage, []);
                break;
            case Message.GetParameters when device:
                Assert.Single(payload);
                Reply(request, Result.Ok, Parameters.All[..Protocol.CommonIds]);
                break;
            default:
                Assert.InRange(request.Type, 0, (int)Message.Probe);
                bool sets = device && request.Type == (int)Message.SetParameters;
                Assert.False(sets && payload.Chunk(9).Any(pair => pair[0] >= Protocol.CommonIds));
                inner.Write(buffer, count);
                break;
        }
    }

    public void Dispose() => inner.Dispose();

    private void Reply(Frame request, Result result, Parameter[] rows) =>
        _reply = Wire.Encode(request.Type | Protocol.ReplyFlag, request.Sequence, frame =>
        {
            frame.PutByte((int)result);
            Array.ForEach(rows, row => new ParameterSet().Write(frame, row));
        });
}
