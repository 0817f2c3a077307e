using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Bench.Desk;

/// <summary>
/// Telemetry as a CSV file that grows, and beside it a journal of what changed, as lines of JSON. Both are flushed every
/// second, so a crash loses no more than that. The disk has a thread of its own: the stream never waits for it.
/// </summary>
internal sealed class TelemetryLog : IDisposable
{
    public const int FormatVersion = 1;

    private const string Header =
        "t_s,u_pu,i_pu,p_pu,q_pu,i_peak_pu,frequency_hz,state,limiter,u_min_pu,u_max_pu,u_v,i_a,p_w,q_var";

    /// <summary>A minute of the fastest rows may wait for the disk.</summary>
    private const int Backlog = 60_000;

    private readonly BlockingCollection<(StreamWriter File, string Line)> _lines = new(Backlog);
    private readonly List<Reading> _period = [];
    private readonly StreamWriter _table;
    private readonly StreamWriter _journal;
    private readonly Task _writing;
    private readonly double _periodS;
    private ParameterSet _set;
    private ConverterFlags? _flags;
    private double? _startS;
    private double _timeS;
    private volatile LogStatus _status;

    /// <summary>No file is overwritten: a name that is taken gets a number.</summary>
    public TelemetryLog(Shelf shelf, string name, double periodS, ParameterSet set)
    {
        _periodS = periodS is >= 0.001 and <= 60
            ? periodS
            : throw new InputException($"A log's period_s must be 0.001 to 60, not {periodS}.");
        string path = shelf.FreePath(name, ".csv", ".jsonl");
        (_set, _status) = (set, new LogStatus(path, 0, 0, null));
        (_table, _journal) = (Shelf.Create(path), Shelf.Create(Path.ChangeExtension(path, ".jsonl")));
        _writing = Task.Factory.StartNew(Write, TaskCreationOptions.LongRunning);
        _lines.Add((_table, Header));
        JsonObject all = Values(KeyTable.Device.Parameters);
        Note(new() { ["format_version"] = FormatVersion, ["period_s"] = periodS, ["parameters"] = all });
    }

    public LogStatus Status => _status with { Problem = _writing.Exception?.InnerException?.Message };

    public void Add(Reading reading)
    {
        _timeS = reading.TimeS - (_startS ??= reading.TimeS);
        if (_period.Count > 0 && PeriodOf(reading) != PeriodOf(_period[0]))
        {
            EndPeriod();
        }

        _period.Add(reading);
        if (reading.Flags.State != _flags?.State)
        {
            _flags = reading.Flags;
            Note(new() { ["state"] = Names.Of(reading.Flags.State), ["trip"] = Names.Of(reading.Flags.Trip) });
        }
    }

    /// <summary>Notes the parameters that differ from those at the last call.</summary>
    public void Follow(ParameterSet set)
    {
        Parameter[] changed = set == _set ? [] : ParameterFile.Differences(_set, set);
        _set = set;
        if (changed.Length > 0)
        {
            Note(new() { ["parameters"] = Values(changed) });
        }
    }

    public void Note(JsonObject entry)
    {
        entry.Insert(0, "t_s", Math.Round(_timeS, 6));
        entry.Insert(1, "at", DateTimeOffset.Now);
        _lines.TryAdd((_journal, entry.ToJsonString(JsonSerializerOptions.Default)));
    }

    public void Dispose()
    {
        if (_period.Count > 0)
        {
            EndPeriod();
        }

        _lines.CompleteAdding();
        Task.WaitAny(_writing);
    }

    private JsonObject Values(IEnumerable<Parameter> parameters) => Settings.Values(parameters, _set, twins: true);

    private long PeriodOf(Reading reading) => (long)(((reading.TimeS - _startS!.Value) / _periodS) + 1e-4);

    /// <summary>Means, with the extremes that a mean would hide. The state is the gravest one: a trip is never missed.</summary>
    private void EndPeriod()
    {
        (List<Reading> all, Bases bases) = (_period, Bases.Of(_set));
        (double u, double i, double p, double q) =
            (all.Average(r => r.U), all.Average(r => r.I), all.Average(r => r.P), all.Average(r => r.Q));
        bool taken = _lines.TryAdd((_table,
            $"{all[0].TimeS - _startS:0.######},{u:F5},{i:F5},{p:F5},{q:F5},{all.Max(r => r.Peak):F5}," +
            $"{all.Average(r => r.Hz):F4},{(int)all.Max(r => r.Flags.State)},{(int)all.Max(r => r.Flags.Limiter)}," +
            $"{all.Min(r => r.U):F5},{all.Max(r => r.U):F5}," +
            $"{u * bases.VoltageV:G6},{i * bases.CurrentA:G6},{p * bases.PowerW:G6},{q * bases.PowerW:G6}"));
        _status = taken ? _status with { Rows = _status.Rows + 1 } : _status with { RowsDropped = _status.RowsDropped + 1 };
        all.Clear();
    }

    private void Write()
    {
        using StreamWriter table = _table, journal = _journal;
        for (long flushAt = 0; !_lines.IsCompleted;)
        {
            if (_lines.TryTake(out (StreamWriter File, string Line) next, 500))
            {
                next.File.WriteLine(next.Line);
            }

            if (Environment.TickCount64 >= flushAt)
            {
                table.Flush();
                journal.Flush();
                flushAt = Environment.TickCount64 + 500;
            }
        }
    }
}
