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
        RefuseIfArmed(unpowered);
        Nanoff nanoff = Nanoff.Find() ?? throw new InputException(Nanoff.Missing);
        nanoff.CheckVersion(progress);
        Write(plan, nanoff, unpowered);
        Identity identity = ReadBack();
        Prove(plan.App, identity.Build ?? "");
        return identity;
    }

    private void Write(FlashPlan plan, Nanoff nanoff, bool unpowered)
    {
        DirectoryInfo scratch = Directory.CreateTempSubdirectory("dcvoc-");
        try
        {
            if (plan.Fetch(scratch.FullName) is { } fetch)
            {
                nanoff.Run(fetch, progress);

                // A download may take minutes, in which the port is free.
                RefuseIfArmed(unpowered);
            }

            plan.Prepare(scratch.FullName);
            if (plan.Update(scratch.FullName) is { } update)
            {
                nanoff.Run(update, progress);
            }

            nanoff.Run(plan.Deploy(scratch.FullName), progress);
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    /// <summary>nanoff reports success wherever it wrote, and a board that missed the new application runs its old one.</summary>
    private void Prove(Deployment app, string running)
    {
        if (running != app.Build)
        {
            throw new LinkException(
                $"The board on {linkPort} does not run {app.Path}: it reports {Describe(running)}, and the file has " +
                $"{Describe(app.Build)}. Its wiring may be the old one. Check that --port and --usb-port lead to the same " +
                "board, and flash the image too, with neither --app-only nor --address.");
        }

        if (running.Length == 0)
        {
            progress.WriteLine($"warning: {app.Path} has no build identity, so nothing proves that the board now runs it.");
        }

        static string Describe(string build) => build.Length == 0 ? "no build identity" : $"build {build}";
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
                        "Check the link's wiring. The application also does not start on an image from other sources, with " +
                        "other library versions, or with its partition at another address.",
                        error);
                }
            }
        }
    }
}
