using System.Diagnostics;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Engines;
using Dcvoc.Files.Export;
using Dcvoc.Files.Recordings;

namespace Dcvoc.Benchmarks;

/// <summary>Reads three voltages and three currents sampled at 10 kHz, and makes them ready to play.</summary>
[MemoryDiagnoser]
[SimpleJob(RunStrategy.Monitoring, launchCount: 1, warmupCount: 1, iterationCount: 3)]
public class RecordingBenchmarks
{
    private const int RateHz = 10_000;

    private readonly List<double> _cpuSeconds = [];
    private string _path = "";

    [Params("cfg", "csv", "mat")]
    public string Format { get; set; } = "";

    [Params(60, 600)]
    public int Seconds { get; set; }

    [GlobalSetup]
    public void WriteFile()
    {
        _path = Path.Combine(Directory.CreateTempSubdirectory("dcvoc-").FullName, $"grid.{Format}");
        TableColumn[] columns =
            [new("t_s", "s"), .. "VI".SelectMany(q => "abc".Select(p => new TableColumn($"{q}{p}", q == 'V' ? "V" : "A")))];
        using ITableWriter writer = TableWriter.Create(_path, columns, 50);
        double[] row = new double[columns.Length];
        for (int n = 0; n < Seconds * RateHz; n++)
        {
            row[0] = (double)n / RateHz;
            for (int k = 1; k < row.Length; k++)
            {
                row[k] = (k <= 3 ? 325 : 10) * Math.Cos(Math.Tau * (49.9 * row[0] - k / 3.0));
            }

            writer.Write(row);
        }

        writer.Commit();
    }

    [Benchmark]
    public double Load()
    {
        TimeSpan before = Environment.CpuUsage.TotalTime;
        double hz = GridProfile.Load(_path, new ProfileOptions()).FrequencyHz;
        _cpuSeconds.Add((Environment.CpuUsage.TotalTime - before).TotalSeconds);
        return hz;
    }

    // Each case has a process of its own, so the peak is that case's.
    [GlobalCleanup]
    public void Report()
    {
        using var process = Process.GetCurrentProcess();
        DirectoryInfo folder = Directory.GetParent(_path)!;
        Console.WriteLine($"// {Format}, {Seconds} s: {folder.GetFiles().Sum(file => file.Length) / 1e6:F0} MB on disk, "
            + $"least CPU time {_cpuSeconds.Min():F2} s, peak memory {process.PeakWorkingSet64 / 1e6:F0} MB");
        folder.Delete(recursive: true);
    }
}
