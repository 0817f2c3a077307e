namespace Dcvoc.Cli;

/// <summary>Shows how far a long job has got, on standard error. A short job shows nothing.</summary>
internal sealed class Progress : IDisposable
{
    private readonly Lock _lock = new();
    private readonly string _what;
    private readonly Timer _timer;
    private readonly bool _terminal = !Console.IsErrorRedirected;
    private double _fraction;
    private int _shown;
    private bool _ended;

    public Progress(string what)
    {
        _what = what;
        _timer = new Timer(_ => Show(), null, 1000, _terminal ? 200 : 5000);
    }

    /// <summary>From 0 to 1. It is cheap, and any thread may call it.</summary>
    public void Report(double fraction) => _fraction = fraction;

    public void Dispose()
    {
        _timer.Dispose();
        lock (_lock)
        {
            _ended = true;
            StandardError.Write(_terminal && _shown > 0 ? $"\r{new string(' ', _shown)}\r" : "");
        }
    }

    private void Show()
    {
        lock (_lock)
        {
            string text = $"{_what}: {Math.Floor(_fraction * 100),3}%";
            _shown = text.Length;
            StandardError.Write(_ended ? "" : _terminal ? $"\r{text}" : text + Environment.NewLine);
        }
    }
}
