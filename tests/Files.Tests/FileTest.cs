using Dcvoc.Files.Recordings;

namespace Dcvoc.Files.Tests;

/// <summary>A test that writes files and loads them.</summary>
public abstract class FileTest : IDisposable
{
    internal const string Plain = "{0},{1},{2},{3}";

    internal static Grid Grid { get; } = new();

    internal Scratch Scratch { get; } = new();

    public void Dispose()
    {
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    internal static GridProfile Load(string path, ProfileOptions? options = null) => GridProfile.Load(path, options ?? new());

    internal static void AssertRefused(string path, string cause, ProfileOptions? options = null) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Load(path, options)).Message, StringComparison.Ordinal);

    internal static void AssertWarns(IEnumerable<string> warnings, string words) =>
        Assert.Contains(warnings, warning => warning.Contains(words, StringComparison.Ordinal));

    internal string Table(string text) => Scratch.Write("table.csv", text);

    internal string Bytes(string name, byte[] bytes)
    {
        File.WriteAllBytes(Scratch[name], bytes);
        return Scratch[name];
    }
}
