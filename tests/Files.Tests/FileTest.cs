using System.Numerics;
using Dcvoc.Files.Recordings;

namespace Dcvoc.Files.Tests;

/// <summary>A test that writes files and loads them.</summary>
public abstract class FileTest : IDisposable
{
    internal const string Plain = "{0},{1},{2},{3}";

    internal static Grid Grid { get; } = new();

    internal static Grid Clean { get; } = new() { Sag = 0, Fifth = 0 };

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

    /// <summary>The sizes of the positive and negative sequence, over the cycle that starts at this time.</summary>
    internal static (double Positive, double Negative) Sequences(GridProfile profile, double fromS)
    {
        double Part(double hz) => Enumerable.Range(0, 64).Select(n => fromS + n / 64.0 / profile.FrequencyHz)
            .Select(t => profile.At(t) * Complex.FromPolarCoordinates(1 / 64.0, -Math.Tau * hz * t)).Aggregate(Complex.Add)
            .Magnitude;
        return (Part(profile.FrequencyHz), Part(-profile.FrequencyHz));
    }

    internal static void AssertLevel(GridProfile profile, double fromS, double positive, double negative = 0)
    {
        Assert.Equal(positive, Sequences(profile, fromS).Positive, 0.005);
        Assert.Equal(negative, Sequences(profile, fromS).Negative, 0.005);
    }

    /// <summary>A table of these columns, given each one's number from 0 and the time.</summary>
    internal string Waves(string names, Func<int, double, double> value, double rateHz = 4000, double durationS = 0.3) =>
        Table($"t_s,{names}\n" + string.Concat(Grid.Times(rateHz, durationS).Select(t =>
            $"{t},{string.Join(',', names.Split(',').Select((_, k) => $"{value(k, t):G7}"))}\n")));

    internal string Table(string text) => Scratch.Write("table.csv", text);

    internal string Bytes(string name, byte[] bytes)
    {
        File.WriteAllBytes(Scratch[name], bytes);
        return Scratch[name];
    }
}
