using System.Text;
using Dcvoc.Firmware;

namespace Dcvoc.Host.Link;

/// <summary>The parts of a frame that run to its end.</summary>
internal static class FrameText
{
    public static string Text(this Frame frame) =>
        Encoding.ASCII.GetString(frame.Bytes, frame.Length - frame.Remaining, frame.Remaining);

    public static void PutText(this Frame frame, string ascii) => Array.ForEach(ascii.ToCharArray(), c => frame.PutByte(c));

    /// <summary>Appends what is still unread in another frame.</summary>
    public static void PutRest(this Frame frame, Frame source)
    {
        while (source.Remaining > 0)
        {
            frame.PutByte(source.Byte());
        }
    }
}
