using System.Globalization;
using System.Text.RegularExpressions;
using Dcvoc.Files.Recordings.Playback;

namespace Dcvoc.Files.Recordings.Selection;

/// <summary>One item of --columns, such as ia=-CH2[10 A]. Where a unit is stated, 1 in the file is the factor times it.</summary>
internal sealed record StatedColumn(string Kind, string Part, string Column, int Sign, double Factor, string Unit)
{
    public bool Means(int column, string name) => int.TryParse(Column, out int number) ? number == column : Names(name, Column);

    /// <summary>Whether a word is this name, or the last part of it. Case and blanks do not count.</summary>
    public static bool Names(string name, string word) => word.Length > 0 && new[] { name, name.Split(" / ")[^1] }.Any(own =>
        own.Replace(" ", "", StringComparison.Ordinal)
            .Equals(word.Replace(" ", "", StringComparison.Ordinal), StringComparison.OrdinalIgnoreCase));
}

/// <summary>Reads and writes the value of --columns, in which a user says what a file holds, whatever its names.</summary>
internal sealed partial class StatedColumns
{
    public const string Example = "--columns \"time=1[s], ua=2[V], ub=3[V], uc=4[V]\"";

    private static readonly string[] Parts = ["a", "b", "c", "ab", "bc", "ca"];

    private readonly StatedColumn[] _items;

    public StatedColumns(string? text)
    {
        _items = [.. Separator().Split(text ?? "").Select(item => item.Trim(' ', ',', ';', '\r', '\n')).Where(item => item != "")
            .Select(Parse)];
        if (_items.Where(item => item.Kind != "time").CountBy(Role).FirstOrDefault(role => role.Value > 1).Key is { } twice)
        {
            throw Error($"{twice} is given twice.");
        }

        if (Of("step") is [var step])
        {
            StepS = double.TryParse(step.Column, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                && Times.Length == 0 ? step.Sign * value * step.Factor * (Units.Seconds(step.Unit) ?? 1)
                : throw Error("step is the time between rows, as in step=0.25[ms], and takes the place of time.");
        }
    }

    public StatedColumn[] Times => Of("time");

    public double? StepS { get; }

    /// <summary>Whether the user calls this column a signal, which is then neither a time nor a row number.</summary>
    public bool IsSignal(int column, string name) => _items.Any(x => x.Kind is not ("time" or "step") && x.Means(column, name));

    public string UnitOf(int column, string name) =>
        Array.Find(_items, item => item.Kind != "step" && item.Means(column, name))?.Unit ?? "";

    /// <summary>A column by its name where that is plain and its own, and else by its number.</summary>
    public static string Item(string role, int column, string name, IEnumerable<string> allNames, string unit, int sign = 1) =>
        $"{role}={(sign < 0 ? "-" : "")}"
        + (PlainName().IsMatch(name) && allNames.Count(other => StatedColumn.Names(other, name)) == 1 ? name : $"{column}")
        + (unit.Length > 0 ? $"[{unit}]" : "");

    /// <summary>A reading as a value of --columns that gives the same reading.</summary>
    public static string Line(Recording recording, VoltageSet? voltages, VoltageSet? currents)
    {
        string[] names = [.. recording.Channels.Select(c => c.Name)];
        string One(string kind, string part, Channel c, int sign = 1, string? unit = null)
        {
            unit ??= c.Unit;
            string factor = Math.Abs(c.Factor) == 1 ? "" : $"{Math.Abs(c.Factor)} ";
            return Item(Role(new(kind, part, "", 1, 1, "")), c.Column, c.Name, names, Fits(kind, unit) ? factor + unit : "",
                sign * Math.Sign(c.Factor));
        }

        static string Part(Role role) => Parts[role.Position + (role.LineToLine ? 3 : 0)];
        IEnumerable<string> Waves(string kind, VoltageSet? set) =>
            set?.Voltages.Select(v => One(kind, Part(v.Role), v.Channel, v.Role.Sign)) ?? [];
        IEnumerable<string> Phasors(VoltageSet set)
        {
            (string Part, Channel? Channel, int Sign)[] sizes =
            [
                .. set.Voltages.Select(v => (set.Voltages.Count == 1 ? "" : Part(v.Role), v.Channel, v.Role.Sign)),
                ("neg", set.Negative, 1),
            ];
            return sizes.Where(x => x.Channel is not null)
                .Select(x => One(x.Channel!.Angle is null ? "mag" : "re", x.Part, x.Channel, x.Sign))
                .Concat(set.Angles.Select((angle, k) => sizes[k].Channel?.Angle == angle
                    ? One("im", sizes[k].Part, angle, 1, sizes[k].Channel!.Unit)
                    : One("angle", set.Angles.Count == 1 ? "" : sizes[k].Part, angle)))
                .Concat(set.Frequency is null ? [] : [One("frequency", "", set.Frequency)]);
        }

        return string.Join(", ",
            [.. recording.TimeItems, .. voltages is { HoldsMagnitudes: true } ? Phasors(voltages) : Waves("u", voltages),
                .. Waves("i", currents)]);
    }

    public VoltageSet? Currents(Recording recording) => Of("i") switch
    {
        [] => null,
        [_] => throw Error("two or three of ia, ib and ic are needed."),
        var items => Set(recording, items),
    };

    /// <summary>Null where it says nothing of the voltage.</summary>
    public VoltageSet? Voltages(Recording recording)
    {
        StatedColumn[] waves = Of("u"), sizes = Of("mag", "re"), angles = Of("angle", "im");
        StatedColumn? frequency = Of("frequency").FirstOrDefault();
        if (Of("u", "i", "mag", "re", "angle", "im", "frequency").CountBy(item => Find(recording, item))
            .FirstOrDefault(channel => channel.Value > 1).Key is { } twice)
        {
            throw Error($"column {twice.Column} is given twice.");
        }

        if (sizes.Length + angles.Length == 0 && frequency is null)
        {
            return waves.Length == 0 ? null : Which(waves) is "a b c" or "ab bc" or "bc ca" or "ab ca" or "ab bc ca"
                ? Set(recording, waves) : throw Error("a waveform is ua, ub and uc, or two or three of uab, ubc and uca.");
        }

        if (waves.Length > 0)
        {
            throw Error("a waveform has its own magnitude, angle and frequency. Give either ua, ub and uc, or those.");
        }

        if (Which(sizes) is not ("" or "-" or "- neg" or "a b c" or "ab bc ca") || Which(Of("re")) != Which(Of("im"))
            || (Which(angles) is not ("" or "-") && Which(angles) != Which(sizes)))
        {
            throw Error("give mag, or mag and mag_neg, or mag_a to mag_c, or mag_ab to mag_ca, with one angle or one for each. "
                + "re and im stand in pairs, in place of mag and angle.");
        }

        Channel[] magnitudes = [.. sizes.Select((item, k) => Magnitude(recording, item, item.Kind == "re" ? angles[k] : null))];
        return new VoltageSet([.. sizes.Zip(magnitudes).Where(x => x.First.Part != "neg")
            .Select(x => Placed(x.First.Kind == "re" ? x.First with { Sign = 1 } : x.First, x.Second))])
        {
            HoldsMagnitudes = true,
            Negative = sizes is [_, _] ? magnitudes[1] : null,
            Angles = [.. angles.Select((item, k) => item.Kind == "im" ? magnitudes[k].Angle! : Read(recording, item, item.Sign))],
            Frequency = frequency is null ? null : Read(recording, frequency, frequency.Sign),
        };
    }

    private static InputException Error(string problem) => new($"--columns: {problem}");

    private static string Role(StatedColumn item) =>
        item.Kind + (item.Kind.Length == 1 || item.Part == "" ? "" : "_") + item.Part;

    private static string Which(StatedColumn[] items) =>
        string.Join(' ', items.Select(item => item.Part == "" ? "-" : item.Part));

    private static bool Fits(string kind, string unit) => kind switch
    {
        "time" or "step" => Units.Seconds(unit),
        "angle" => Units.Radians(unit),
        "frequency" => Units.Hertz(unit) ?? Units.PerUnit(unit),
        "i" => Units.Amperes(unit) ?? Units.PerUnit(unit),
        _ => Units.Volts(unit) ?? Units.PerUnit(unit),
    } is not null;

    private static StatedColumn Parse(string text)
    {
        if (Syntax().Match(text) is not { Success: true } match)
        {
            throw Error($"{Quote.Text(text)} is not ROLE=COLUMN[UNIT], as in {Example}. The roles are time, step, ua to uc, uab "
                + "to uca, ia to ic, frequency, and mag, angle, re and im, which may end in _a to _c, _ab to _ca or _neg.");
        }

        string Group(string name) => match.Groups[name].Value.Trim();
        string kind =
            Group("kind").ToLowerInvariant() switch { "v" => "u", "t" => "time", "f" => "frequency", var other => other };
        double factor = Group("factor") == "" ? 1 : double.Parse(Group("factor"), CultureInfo.InvariantCulture);
        return !match.Groups["unit"].Success || (Fits(kind, Group("unit")) && factor is > 1e-15 and < 1e15)
            ? new(kind, Group("part").ToLowerInvariant(), Group("column"), Group("minus") == "" ? 1 : -1, factor, Group("unit"))
            : throw Error(
                $"the unit in {Quote.Text(text)} does not fit. Times are in s, ms, us or ns, voltages in V, kV, pu or %, "
                + "currents in A, kA or pu, angles in deg or rad, and a frequency in Hz, rad/s or pu. "
                + "A factor may lead, as in [10 A].");
    }

    private static Channel Find(Recording recording, StatedColumn item)
    {
        Channel[] found = [.. recording.Channels.Where(c => item.Means(c.Column, c.Name))];
        found = found.Any(c => c.Name == item.Column) ? [.. found.Where(c => c.Name == item.Column)] : found;
        return found is [{ IsTime: false } only] ? only : throw recording.Error($"{Role(item)}={Quote.Printable(item.Column)} in "
            + $"--columns names {(found.Length > 1 ? "several signals" : "no signal")}. Its signals are in the columns "
            + $"{Quote.List([.. recording.Channels.Where(c => !c.IsTime).Select(c => $"{c.Column} {Quote.Text(c.Name)}")])}.");
    }

    private static Channel Read(Recording recording, StatedColumn item, int sign = 1) =>
        Find(recording, item) is var channel && item.Unit == "" && sign > 0 ? channel
            : channel.In(item.Unit == "" ? channel.Unit : item.Unit, sign * item.Factor);

    private static Channel Magnitude(Recording recording, StatedColumn item, StatedColumn? imaginary)
    {
        Channel own = Read(recording, item, imaginary is null ? 1 : item.Sign);
        return imaginary is null ? MagnitudeFinder.Checked(recording, own)
            : Read(recording, imaginary, imaginary.Sign) is var other && other.Base == own.Base ? own.With(other)
            : throw recording.Error($"{Role(item)} and {Role(imaginary)} have different time bases.");
    }

    private static Voltage Placed(StatedColumn item, Channel channel) =>
        new(channel, new Role(item.Part == "" ? 0 : item.Part[0] - 'a', item.Part.Length == 2, item.Sign), item.Sign < 0);

    private static VoltageSet Set(Recording recording, StatedColumn[] items) =>
        new([.. items.Select(item => Placed(item, Read(recording, item)))]);

    private StatedColumn[] Of(params string[] kinds) =>
        [.. _items.Where(item => kinds.Contains(item.Kind)).OrderBy(item => item.Part, StringComparer.Ordinal)];

    [GeneratedRegex(@"[,;\s](?=\s*\w+\s*=)")]
    private static partial Regex Separator();

    [GeneratedRegex(@"^((?<kind>time|t|step|frequency|f)|(?<kind>[uv])(?<part>ab|bc|ca|[abc])|(?<kind>i)(?<part>[abc])"
        + @"|(?<kind>mag|angle|re|im)(_(?<part>ab|bc|ca|[abc]|neg))?)\s*=\s*(?<minus>-)?(?<column>[^=\s][^=]*?)"
        + @"(\[\s*(?<factor>[0-9]*\.?[0-9]+(e[-+]?[0-9]+)?)?(?<unit>[^\[\]]*)\])?$", RegexOptions.IgnoreCase)]
    private static partial Regex Syntax();

    // Nothing that a shell or TOML would change between double quotes, and not a name that stands for an unnamed column.
    [GeneratedRegex(@"^(?!column [0-9])\p{L}[\w.():/ -]{0,39}$")]
    private static partial Regex PlainName();
}
