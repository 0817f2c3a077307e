using Dcvoc.Files;
using Dcvoc.Host.Link;

namespace Dcvoc.Host.Flashing;

/// <summary>Flashes a board through its USB port, and asks it over the link before and after.</summary>
internal sealed class Flasher(string linkPort, int baud, TextWriter progress)
{
    /// <summary>Each waits <see cref="FrameChannel.PatienceMs"/>. A first start also formats the board's drive.</summary>
    private const int Handshakes = 4;

    /// <summary>With <paramref name="unpowered"/>, a board that does not answer is flashed too. An armed one never is.</summary>
    public Identity Flash(FlashPlan plan, bool unpowered)
    {
        List<string[]> runs = plan.Runs();
        RefuseIfArmed(unpowered);
        Nanoff nanoff = Nanoff.Find() ?? throw new InputException(Nanoff.Missing);
        runs.ForEach(arguments => nanoff.Run(arguments, progress));
        return ReadBack();
    }

    private void RefuseIfArmed(bool unpowered)
    {
        // Outside the try: a port that does not open is no blank board, and whatever holds it may have armed the converter.
        using var line = new SerialLine(linkPort, baud);
        try
        {
            using var link = new DeviceLink(line);
            if (link.Status().PowerArmed)
            {
                throw new InputException($"The converter on {linkPort} is armed. Stop it first, with `dcvoc stop`.");
            }
        }
        catch (LinkException error) when (!unpowered)
        {
            throw new LinkException(
                $"Cannot tell whether the converter is armed. {error.Message} " +
                "To flash a new or silent board, disconnect its power stage and add --unpowered.",
                error);
        }
        catch (LinkException)
        {
            progress.WriteLine($"{linkPort} gives no identity. Flashing all the same.");
        }
    }

    private Identity ReadBack()
    {
        progress.WriteLine($"Waiting for the board on {linkPort}.");
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                using var link = DeviceLink.Connect(linkPort, baud);
                return link.Identity;
            }
            catch (LinkException error)
            {
                if (attempt == Handshakes)
                {
                    throw new LinkException(
                        $"nanoff has finished, but the firmware gives no identity. {error.Message} " +
                        "The image and the application must be built from the same sources.",
                        error);
                }
            }
        }
    }
}
