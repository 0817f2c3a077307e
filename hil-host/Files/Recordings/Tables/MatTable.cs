using System.Globalization;
using System.Text.RegularExpressions;
using Dcvoc.Files.Recordings.Selection;

namespace Dcvoc.Files.Recordings.Tables;

/// <summary>
/// Makes channels of a MAT-file's vectors and of its matrices' columns, each on the time vector or the step nearest to it.
/// </summary>
internal sealed partial class MatTable
{
    private const string Cure = "In MATLAB, put the samples in plain arrays and save those, as in "
        + "t = x.Time; v = x.Data; save('grid.mat', 't', 'v', '-v7').";

    private readonly string _path;
    private readonly MatFile _file;
    private readonly ProfileOptions _options;
    private readonly StatedColumns _stated;
    private readonly Signal[] _signals;
    private readonly MatArray[] _steps;

    // The length that most values have.
    private readonly int _usual;

    private MatTable(string path, ProfileOptions options)
    {
        (_path, _file, _options, _stated) = (path, MatFile.Read(path), options, new StatedColumns(options.Columns));
        MatArray[] arrays = [.. _file.Numbers.Where(array => array.Length > 1)];
        _usual = arrays.GroupBy(array => array.Length).MaxBy(group => group.Sum(array => (long)array.Rows * array.Columns))?.Key
            ?? throw new InputException($"{path}: it holds no array of real numbers"
                + (_file.Unread.Count > 0 ? $", only {Quote.List(_file.Unread)}" : "") + $". {Cure}");
        _signals = [.. arrays.SelectMany(Columns).Select((signal, i) => signal with { Column = i + 1 })];
        _steps = [.. _file.Numbers.Where(array => array.Length == 1 && Settings.StatesTimeBase(array.Name.Split('.')[^1]))
            .Take(200)];
    }

    public static Recording Read(string path, ProfileOptions options) => new MatTable(path, options).Read();

    private static string Parent(string path) => path[..(path.LastIndexOf('.') + 1)];

    // How much of their structures' path two arrays share.
    private static int Kinship(MatArray a, MatArray b) => Parent(a.Name[..a.Name.AsSpan().CommonPrefixLength(b.Name)]).Length;

    private Recording Read()
    {
        if (_stated.Times.FirstOrDefault(item => !_signals.Any(s => item.Means(s.Column, s.Name))) is { } lost)
        {
            throw new InputException($"{_path}: time={Quote.Printable(lost.Column)} in --columns names no vector. Its columns "
                + $"are {Quote.List([.. _signals.Select(s => $"{s.Column} {Quote.Text(s.Name)}")])}.");
        }

        var bases = new List<(Signal? Time, Signal[] Signals, Recording Part)>();
        var failures = new List<InputException>();
        foreach (IGrouping<int, Signal> group in _signals.GroupBy(s => s.Array.Length).OrderBy(group => group.Key != _usual))
        {
            // An array of another length is no signal, unless it has a time vector, or a step in its own structure.
            Signal[] times = Times([.. group]);
            foreach (var own in group.GroupBy(signal => Nearest(signal, times)).Where(own => group.Key == _usual || own.Any(s =>
                s != own.Key.Time && (own.Key.Time is not null || (own.Key.Step is { } step && Kinship(step, s.Array) > 0)
                    || _stated.IsSignal(s.Column, s.Name)))))
            {
                try
                {
                    // A rising vector that disagrees with the stated step comes back as a channel.
                    Recording part = TimeBase(own.Key.Time, own.Key.Step, group.Key);
                    bases.Add((part.Channels.Count == 0 ? own.Key.Time : null, [.. own], part));
                }
                catch (InputException error)
                {
                    failures.Add(error);
                }
            }
        }

        // The first time vector has no channel's number, and the real arrays of the usual length have the first ones.
        Signal? first = bases.Count > 0 ? bases[0].Time : throw failures[0];
        Dictionary<Signal, int> numbers = bases.SelectMany(x => x.Signals).Where(s => s != first)
            .OrderBy(s => (s.Array.Length != _usual || s.Array.Part != "", s.Column)).Index()
            .ToDictionary(x => x.Item, x => x.Index + 1);
        Recording.CheckSize(_path, 0, numbers.Count);
        bases.ForEach(x =>
            x.Part.Channels = [.. x.Signals.Where(s => s != first).Select(s => s.AsChannel(numbers[s], s == x.Time))]);
        Recording recording = Recording.Join([.. bases.Select(x => x.Part)]);
        string[] left =
            [.. _signals.Where(s => s != first && !numbers.ContainsKey(s)).Select(s => s.Array.Name).Distinct(), .. _file.Unread];
        if (left.Length > 0)
        {
            recording.Warnings.Add($"The arrays of numbers that have a time base are read. Left out: {Quote.List(left)}."
                + (failures.Count > 0 ? $" {failures[0].Message}" : ""));
        }

        return recording;
    }

    // Among signals of one length: those that the user states, or that rise and are named as times or lead a matrix.
    private Signal[] Times(Signal[] signals)
    {
        Signal[] stated = [.. signals.Where(s => _stated.Times.Any(item => item.Means(s.Column, s.Name)))];
        if (stated.Length > 0 || _stated.StepS is not null)
        {
            return stated;
        }

        Signal[] free = [.. signals.Where(s => s.Array.Part == "" && !_stated.IsSignal(s.Column, s.Name))];
        Signal[] rising = [.. free.Where(s => s.Value(s.Array.Length - 1) > s.Value(0) && s.Steps.All(step => step >= 0))
            .OrderBy(s => s.Steps.All(step => step == 1))];
        Signal[] named = [.. rising.Where(s => s.IsNamedAsTime)];
        IEnumerable<Signal> leading = rising.Except(named).Where(s => s.Array.Width > 1 && s.Place < 2).DistinctBy(s => s.Array)
            .Where(s => named.Length == 0 || named.Any(time => time.Steps.SequenceEqual(s.Steps)));
        return (Signal[])[.. named, .. leading] is [_, ..] found ? found
            : signals[0].Array.Length < Math.Min(_usual, 20) ? []
            : [.. free.Where(s => s.Name is not ("x" or "X") && TimeAxis.IsTimeName(s.Name))
                .Concat(rising.Where(s => s.Unit == ""
                    && ChannelNames.Judge(new Channel(0, s.Name, "")) == Likeness.Unknown)).Take(1)];
    }

    // In the same matrix, or in the same structure, or with the same end to its name, as t2 and V2 have.
    private (Signal? Time, MatArray? Step) Nearest(Signal signal, Signal[] times)
    {
        Signal? time = times.Contains(signal) ? signal
            : times.MaxBy(t => (t.Array == signal.Array, Kinship(t.Array, signal.Array),
            t.Array.Name.Reverse().Zip(signal.Array.Name.Reverse()).TakeWhile(pair => pair.First == pair.Second).Count()));
        MatArray of = (time ?? signal).Array;
        MatArray? step = _steps.MaxBy(scalar => Kinship(scalar, of));
        return (time, step is not null && (of.Length == _usual || time is null || Kinship(step, of) > 0) ? step : null);
    }

    // The rules for a table's time hold, so the times are read as a table of one column.
    private Recording TimeBase(Signal? time, MatArray? step, int length)
    {
        StatedColumn? item = time is null ? null : Array.Find(_stated.Times, item => item.Means(time.Column, time.Name));
        string[] head =
        [
            .. step is null ? [] : new[] { $"# {step.Name.Split('.')[^1]} = {step.Value(0):E15}" },
            time is null ? "n" : (time.IsNamedAsTime ? "t" : "X") + (Units.Seconds(time.Unit) is null ? "" : $" [{time.Unit}]"),
        ];

        // The empty cell at the end marks the separator.
        IEnumerable<string> rows = head.Concat(
            Enumerable.Range(0, length).Select(n => (time?.Value(n) ?? n).ToString(CultureInfo.InvariantCulture) + '\t'));
        Recording part = TableReader.Read(() => new LineReader(_path, rows, head.Length), "MATLAB level 5", _options with
        {
            Columns = item is not null ? "time=1" + (item.Unit == "" ? "" : $"[{item.Factor} {item.Unit}]")
                : _stated.StepS is { } stepS ? $"step={stepS}" : null,
        });
        part.TimeItems =
            [.. part.TimeItems.Select(text => time is null || text.StartsWith("step", StringComparison.Ordinal) ? text
            : StatedColumns.Item("time", time.Column, time.Name, _signals.Select(s => s.Name), text.Split('[', ']')[1]))];
        return part;
    }

    private IEnumerable<Signal> Columns(MatArray array)
    {
        // Simulink's and dSPACE's structures hold a signal's name, its place in the model and its unit beside its samples.
        string parent = Parent(array.Name), own = Samples().Replace(array.Name, "");
        string? Beside(params string[] fields) => own == array.Name ? null
            : fields.Select(field => _file.Texts.GetValueOrDefault(parent + field)).FirstOrDefault(text => text?.Length > 0);

        string? label = Beside("label", "Name", "name", "title"), place = Beside("Path", "path", "blockName");
        string name = label ?? own;
        if (new Channel(0, name, "") is var alone && ChannelNames.Judge(alone) == Likeness.Unknown
            && (place ?? label) is not null)
        {
            name = $"{place?[^Math.Min(place.Length, 120)..] ?? own.Split('.', '(')[0]} / {name}";
        }

        string unit = Beside("Unit", "unit", "Units", "units") is { } stated && Units.IsKnown(stated) ? stated : "";
        Column column = TableHeader.Describe(1, name, unit);
        return Enumerable.Range(0, array.Width).Select(k =>
            new Signal(array, k, column.Name + (array.Width > 1 ? $"({k + 1})" : "") + array.Part, column.Unit, 0));
    }

    [GeneratedRegex(@"\.(values|data)$", RegexOptions.IgnoreCase)]
    private static partial Regex Samples();

    /// <summary>Its place counts from 0 in its array, and its column from 1 through the whole file.</summary>
    private sealed record Signal(MatArray Array, int Place, string Name, string Unit, int Column)
    {
        public bool IsNamedAsTime => Units.Seconds(Unit) is not null
            || (Array.Width == 1 && Array.Name is not ("x" or "X")
                && new[] { Name, Samples().Replace(Array.Name, "") }.Any(name =>
                    TimeAxis.HasTimeWord(name.Split('.', '/')[^1].Trim())));

        public IEnumerable<double> Steps => Enumerable.Range(1, Array.Length - 1).Select(n => Value(n) - Value(n - 1));

        public double Value(int n) => Array.Value(Array.Rows >= Array.Columns ? Place * Array.Rows + n : n * Array.Rows + Place);

        public Channel AsChannel(int index, bool isTime)
        {
            var channel = new Channel(index, Name, Unit) { Column = Column, IsTime = isTime };
            for (int n = 0; n < Array.Length; n++)
            {
                channel.Add(Value(n));
            }

            return channel;
        }
    }
}
