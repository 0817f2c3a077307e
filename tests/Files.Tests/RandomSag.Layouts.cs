using Dcvoc.Files.Export;
using Dcvoc.Files.Recordings;

namespace Dcvoc.Files.Tests;

/// <summary>The files that a sag is written as.</summary>
internal sealed partial class RandomSag
{
    private (string, Func<ProfileOptions, ProfileOptions>) Nameless =>
        ("--columns|--channels can choose|--time-unit|time base", options => options with { Columns = Columns });

    private string Write(Scratch scratch, bool waveform)
    {
        string layout = Choose("csv", "csv", "csv", "semicolons", "xlsx", "xlsx", "Yokogawa", "LabVIEW", "COMTRADE", "mat",
            "file each", "structures", "time each", "matrix");
        bool numbered = Choose("plain names", "plain names", "numbered names") == "numbered names";
        string[] names =
            [.. _columns.Select((c, i) => c.Name.Length == 0 ? $"CH{i + 1}" : numbered ? $"{i + 2}-{c.Name}" : c.Name)];
        string[] heads = [.. names.Zip(_columns, (name, c) => c.Unit.Length == 0 ? name : $"{name} [{c.Unit}]")];
        double[][] values = [.. _times.Select(t => _columns.Select(c => c.Value(t)).ToArray())];
        string Cell(int n, int i) => $"{values[n][i]:G6}" + (_columns[i].Unit == "%" && layout != "semicolons" ? "%" : "");
        IEnumerable<string[]> Rows(Func<int, string[]> lead) =>
            _times.Select((_, n) => (string[])[.. lead(n), .. names.Select((_, i) => Cell(n, i))]);
        string Text(string name, char separator, IEnumerable<string[]> rows) =>
            scratch.Write(name, string.Concat(rows.Select(row => string.Join(separator, row) + "\n")));
        string[] Setting(string key, string value) => [key, .. names.Select(_ => value)];
        string[] units = [.. _columns.Select(c => c.Unit)];

        // Whatever is not the voltage may be logged at another rate.
        double other = waveform ? Pick(1, 2, 1.25) : Pick(1, 0.2);
        double[] Own(Signal c) => c.Role is null or "frequency" or ['i', _] and not "im" ? [.. Grid.Times(other * _rateHz, 0.3)]
            : _times;
        State(layout is "Yokogawa" or "LabVIEW" or "COMTRADE" ? [] : ["time=1[s]"], i => i + (layout == "COMTRADE" ? 1 : 2));
        if (layout is "structures" or "time each")
        {
            State([.. _columns.Select((_, i) => $"time={2 * i + 1}[s]")], i => 2 * i + 2);
        }

        switch (layout)
        {
            case "structures":
                File.WriteAllBytes(scratch["a.mat"], MatSample.File(_columns.Select((c, i) => MatSample.Structure(
                    c.Name.Length == 0 ? names[i] : c.Name, ("time", MatSample.Numbers("", 1, Own(c))),
                    ("signals", MatSample.Structure("", ("values", MatSample.Numbers("", 1, [.. Own(c).Select(c.Value)]))))))));
                return scratch["a.mat"];
            case "matrix":
                Doubts.Add(Nameless);
                File.WriteAllBytes(scratch["a.mat"], MatSample.File(
                    [MatSample.Numbers("data", names.Length + 1, [.. _times.SelectMany((t, n) => values[n].Prepend(t))])]));
                return scratch["a.mat"];
            case "time each":
                double[][] owns = [.. _columns.Select(Own)];
                bool counted = Pick(true, false);
                return Text("a.csv", ',',
                    Enumerable.Range(0, owns.Max(own => own.Length)).Select(n => _columns.SelectMany((c, i) =>
                        n < owns[i].Length ? [$"{owns[i][n]}", $"{c.Value(owns[i][n]):G6}"] : new[] { "", "" }).ToArray())
                    .Prepend([.. heads.SelectMany((head, i) => new[] { counted ? $"t{i + 1} [s]" : "Time", head })]));
            case "Yokogawa":
                return Text("a.csv", ',', [["Model", "DL850"], ["TraceName", .. names], Setting("BlockSize", $"{_times.Length}"),
                    ["VUnit", .. units], Setting("HResolution", $"{1 / _rateHz:E6}"), Setting("HUnit", "s"), .. Rows(_ => [""])]);
            case "LabVIEW":
                return Text("a.lvm", '\t',
                    [["LabVIEW Measurement"], Setting("Samples", $"{_times.Length}"), ["Y_Unit_Label", .. units],
                    Setting("Delta_X", $"{1 / _rateHz:E6}"), ["***End_of_Header***"], ["X_Value", .. names, "Comment"],
                        .. Rows(_ => [""])]);
            case "COMTRADE" or "mat":
                string path = scratch[layout == "mat" ? "a.mat" : "a.cfg"];
                using (ITableWriter writer = TableWriter.Create(path, [new("t_s", "s"), .. _columns.Select((c, i) =>
                    new TableColumn(c.Name.Length == 0 ? names[i] : c.Name, c.Unit))], RatedHz))
                {
                    _times.Index().ToList().ForEach(x => writer.Write([x.Item, .. values[x.Index]]));
                    writer.Commit();
                }

                return path;
            case "file each" when waveform && names.Length <= 8:
                return heads.Select((head, i) => Text($"C{i + 1}--trace--007.txt", ',', [["LECROYWR", "1", "Waveform"],
                    ["Time", _columns[i].Name.Length == 0 ? "Ampl" : head],
                        .. _times.Select((t, n) => new[] { $"{t}", Cell(n, i) })]))
                    .ToArray()[0];
        }

        (string timeHead, Func<double, string> time) = Clock();
        string timeUnit = _story[^1] switch { "ms" or "bare ms" => "[ms]", "epoch ns" => "[ns]", _ => "" };
        string[] counter = Pick<string[]>([], [], [""], ["Sample"]);
        _story.Add($"{counter.Length} counter");
        State([$"time={counter.Length + 1}{timeUnit}"], i => counter.Length + i + 2);
        string[][] table =
        [
            .. Header([.. counter, timeHead], names, heads, layout == "xlsx"),
            .. Rows(n => [.. counter.Select(_ => $"{n}"), time(_times[n])]),
        ];
        if (layout == "xlsx")
        {
            File.WriteAllBytes(scratch["a.xlsx"], WorkbookSample.Of(("Data", table)));
            return scratch["a.xlsx"];
        }

        return layout == "semicolons"
            ? Text("a.csv", ';', table.Select(row => row.Select(cell => cell.Replace('.', ',')).ToArray()))
            : Text("a.csv", ',', table);
    }

    private void State(string[] times, Func<int, int> column) => Columns = string.Join(", ", times.Concat(
        _columns.Index().Where(x => x.Item.Role is not null).Select(x => $"{x.Item.Role}={column(x.Index)}[{x.Item.TrueUnit}]")));

    private string[][] Header(string[] lead, string[] names, string[] heads, bool workbook)
    {
        string Marked(string name, Signal c, string open, string close) => c.Unit.Length == 0 ? name
            : name + open + c.Unit + close;
        string[] upper = [.. _columns.Select(c => c.Group == "" ? "Bay 2" : Marked(c.Group, c, " (", ")"))];
        string[] lower = [.. _columns.Select((c, i) => c.Group == "" ? heads[i] : c.Role![1..].ToUpperInvariant())];
        string quote = workbook ? "" : "\"";
        switch (Choose("one row", "one row", "upper row", "merged", "line breaks", "wide brackets", "no header"))
        {
            case "upper row":
                return [[.. lead.Select(_ => ""), .. upper], [.. lead, .. lower]];
            case "merged":
                return [[.. lead, .. upper.Select((cell, i) => i > 0 && cell == upper[i - 1] ? "" : cell)],
                    [.. lead.Select(_ => ""), .. lower]];
            case "line breaks":
                return [[.. lead, .. names.Zip(_columns, (name, c) => quote + Marked(name, c, "\n(", ")") + quote)]];
            case "wide brackets":
                return [[.. lead, .. names.Zip(_columns, (name, c) => Marked(name, c, "（", "）"))]];
            case "no header":
                Doubts.Add(Nameless);
                return [];
            default:
                return [[.. lead, .. heads]];
        }
    }

    // The recording starts 0.15 s before the midnight from 3 to 4 March.
    private (string Head, Func<double, string> Cell) Clock()
    {
        static DateTime Date(double t) => new DateTime(2021, 3, 3, 23, 59, 59, 850).AddTicks((long)Math.Round(t * 1e7));
        static decimal Epoch(double t) => (Date(t) - DateTime.UnixEpoch).Ticks / 10_000_000m;

        switch (Choose("s", "ms", "bare ms", "ISO", "US", "British", "12 hours", "no date", "epoch", "epoch ns", "pandas"))
        {
            case "bare ms":
                Doubts.Add(("--time-unit|time base", options => options with { TimeUnit = "ms" }));
                return ("time", t => $"{t * 1e3:0.####}");
            case var clock:
                return (clock == "ms" ? "t [ms]" : Pick("time", "Timestamp", "t"), t => clock switch
                {
                    "s" => $"{t - 0.05:0.#######}",
                    "ms" => $"{t * 1e3:0.####}",
                    "ISO" => $"{Date(t):yyyy-MM-ddTHH:mm:ss.fffffff}00+01:00",
                    "US" => $"{Date(t):MM/dd/yyyy HH:mm:ss.fffffff}",
                    "British" => $"{Date(t):dd/MM/yy H:mm:ss.FFFFFFF}",
                    "12 hours" => $"{Date(t):d-MMM-yyyy h:mm:ss.fffffff tt}",
                    "no date" => $"{Date(t):HH:mm:ss.fffffff}",
                    "epoch" => $"{Epoch(t)}",
                    "epoch ns" => $"{Epoch(t) * 1_000_000_000:0}",
                    _ => $"0 days {DateTime.MinValue.AddTicks((long)Math.Round(t * 1e7)):HH:mm:ss.FFFFFFF}",
                });
        }
    }
}
