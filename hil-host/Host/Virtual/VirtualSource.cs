using System.IO.Pipes;
using System.Text;
using Dcvoc.Files;
using Dcvoc.Host.Holding;
using Dcvoc.Host.Link;
using Dcvoc.Host.Plant;

namespace Dcvoc.Host.Virtual;

/// <summary>
/// The remote control of a virtual device's AC source: a <see cref="Door"/> beside its port. A table comes through it, up to an
/// empty line, and the answer is a line that is empty or says what was wrong.
/// </summary>
internal sealed class VirtualSource : IDisposable
{
    private const int PatienceMs = 10_000;

    private readonly CancellationTokenSource _closing = new();
    private readonly Task _listening = Task.CompletedTask;

    public VirtualSource(string port, VirtualPowerStage stage, Action<string> warn)
    {
        try
        {
            NamedPipeServerStream first = Door.Open(Beside(port));
            _listening = Task.Run(() => Listen(first, Beside(port), stage));
        }
        catch (Exception error) when (Door.IsFault(error))
        {
            warn($"`dcvoc source` cannot reach this device: {error.Message}");
        }
    }

    /// <summary>Starts the table on the virtual device that has this port, and returns at once.</summary>
    public static void Play(string port, SourceTable table)
    {
        using NamedPipeClientStream pipe = Door.Knock(Beside(port)) ?? throw new LinkException(
            $"{port} has no simulated source. Only a running `dcvoc device` of this release has one.");
        using var patience = new CancellationTokenSource(PatienceMs);
        using var reader = new StreamReader(pipe);
        string? answer;
        try
        {
            pipe.WriteAsync(Encoding.UTF8.GetBytes(table.ToCsv() + "\n"), patience.Token).AsTask().GetAwaiter().GetResult();
            answer = reader.ReadLineAsync(patience.Token).AsTask().GetAwaiter().GetResult();
        }
        catch (Exception error) when (error is OperationCanceledException || Door.IsFault(error))
        {
            answer = null;
        }

        if (answer != "")
        {
            throw answer is null
                ? new LinkException($"The simulated source of {port} does not answer.") : new InputException(answer);
        }
    }

    public void Dispose()
    {
        _closing.Cancel();
        _listening.Wait();
        _closing.Dispose();
    }

    private static string Beside(string port) => Door.NameOf(port) + " source";

    private async Task Listen(NamedPipeServerStream pipe, string name, VirtualPowerStage stage)
    {
        while (!_closing.IsCancellationRequested)
        {
            try
            {
                await pipe.WaitForConnectionAsync(_closing.Token);
                await Attend(pipe, stage);
            }
            catch (Exception error) when (error is OperationCanceledException || Door.IsFault(error))
            {
                // The visitor has left or is silent, or the device ends.
            }

            // The next is opened first, so that the door is never gone.
            using NamedPipeServerStream used = pipe;
            pipe = Door.Open(name);
        }

        await pipe.DisposeAsync();
    }

    private async Task Attend(NamedPipeServerStream pipe, VirtualPowerStage stage)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(_closing.Token);
        patience.CancelAfter(PatienceMs);
        using var reader = new StreamReader(pipe, leaveOpen: true);
        var text = new StringBuilder();
        while ((await reader.ReadLineAsync(patience.Token) ?? throw new EndOfStreamException()) is [_, ..] line)
        {
            text.Append(line).Append('\n');
        }

        string answer = "";
        try
        {
            stage.Play(SourceTable.Parse(text.ToString(), "The table"));
        }
        catch (InputException error)
        {
            answer = error.Message;
        }

        await pipe.WriteAsync(Encoding.UTF8.GetBytes(answer + "\n"), patience.Token);
    }
}
