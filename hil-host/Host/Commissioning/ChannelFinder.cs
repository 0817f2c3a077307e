using System.Numerics;

namespace Dcvoc.Host.Commissioning;

/// <summary>
/// What one input of the ADC reads while the bridge turns a voltage vector forwards, and then backwards. Both are phasors
/// against phase a of that voltage, over what a right sensor on phase a would read.
/// </summary>
internal readonly record struct Response(int Input, Complex Forwards, Complex Backwards)
{
    /// <summary>How far the input is behind or ahead of what was expected, within ±90°. Dead time makes some.</summary>
    public double Shift => (Forwards * Backwards).Phase / 2;

    /// <summary>The input reads the part of the space vector along this, times its length.</summary>
    public Complex Axis =>
        (Complex.Conjugate(Forwards * Unshift) + (Backwards * Unshift)) / 2;

    public double Size => (Forwards.Magnitude + Backwards.Magnitude) / 2;

    /// <summary>
    /// Into a short, whether this is the voltage across an inductor. That is a right angle ahead of the current, which dead time
    /// and drops put up to 60° ahead. So its <see cref="Shift"/> is near 90°, or has wrapped round to under −30°.
    /// </summary>
    public bool AtRightAngles => double.RadiansToDegrees(Shift) is < -25 or > 70;

    /// <summary>The axis in steps of 30°. Those of the phases, with either sign, are even, and those of the lines odd.</summary>
    public double AxisSteps => Axis.Phase / (Math.PI / 6);

    public bool OfLine => int.IsOddInteger((int)Math.Round(AxisSteps));

    private Complex Unshift => Complex.FromPolarCoordinates(1, -Shift);
}

/// <summary>A sensor that has been found. <see cref="Gain"/> has its sign, and evens it with the others of its set.</summary>
internal sealed record Channel(int Phase, int Input, double Gain);

/// <summary>A set of sensors. <see cref="Size"/> is what they read, with their gains, over what was expected.</summary>
internal sealed record SensorSet(IReadOnlyList<Channel> Channels, bool LineToLine, double Size);

/// <summary>Tells from their responses which inputs carry which phase. Where there is doubt, it stops.</summary>
internal static class ChannelFinder
{
    /// <summary>The most by which one sensor of a set may differ from the mean.</summary>
    private const double Uneven = 0.15;

    /// <param name="kind">"current" or "voltage".</param>
    /// <param name="least">A response under this is none.</param>
    /// <param name="fitted">The number of sensors that the user says there are.</param>
    public static SensorSet Find(IEnumerable<Response> responses, string kind, double least, int fitted)
    {
        Response[] all = [.. responses];
        double floor = Math.Max(least, 0.25 * all.Select(r => r.Size).DefaultIfEmpty().Max());
        Response[] live = [.. all.Where(r => r.Size > floor)];
        if (live.Length is 0 or > 3)
        {
            throw new FindingException(live.Length == 0
                ? $"No input shows the {kind}. Check the {kind} sensors' supply, the gate drivers, and the last instruction."
                : $"{Listed(live)} all answer, but there are at most three {kind} sensors. Check the last instruction.");
        }

        var placed = live.Select(r => (Response: r, Place: Place(r, kind))).OrderBy(item => item.Place.Phase).ToArray();
        if (placed.GroupBy(item => item.Place.Phase).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new FindingException($"{Listed(twice.Select(item => item.Response))} read the same phase's {kind}.");
        }

        bool line = placed[0].Place.Line;
        if (placed.Any(item => item.Place.Line != line) || (line && kind == "current"))
        {
            throw new FindingException($"Of {Listed(live).ToLowerInvariant()}, not all read the {kind} of one phase each.");
        }

        if (live.Length < fitted)
        {
            IEnumerable<char> missing =
                Enumerable.Range(0, 3).Except(placed.Select(item => item.Place.Phase)).Select(p => "abc"[p]);
            throw new FindingException(
                $"No input shows the {kind} of phase {string.Join(" or ", missing)}: its sensor is dead or not connected.");
        }

        double[] sizes = Sizes([.. placed.Select(item => item.Response)]);
        if (sizes.Index().FirstOrDefault(item => !(Math.Abs(item.Item - 1) < Uneven), (-1, 0)) is ( >= 0, _) odd)
        {
            throw new FindingException(
                $"{Listed([placed[odd.Index].Response])} reads {odd.Item:0.00} times the mean of the {kind} sensors. " +
                "Check that they are of one type, with the same turns, burden or divider.");
        }

        return new SensorSet(
            [.. placed.Zip(sizes, (item, size) => new Channel(item.Place.Phase, item.Response.Input, item.Place.Sign / size))],
            line,
            placed.Zip(sizes, (item, size) => item.Response.Size / size).Average() / (line ? Math.Sqrt(3) : 1));
    }

    /// <summary>Phase a's axis is at 0°, b's at 120° and c's at 240°. That of a to b is 30° before a's, and so on.</summary>
    private static (int Phase, int Sign, bool Line) Place(Response response, string kind)
    {
        double steps = response.AxisSteps;
        int axis = ((int)Math.Round(steps) + 12) % 12;
        bool lopsided = Math.Abs(response.Forwards.Magnitude - response.Backwards.Magnitude) > 0.3 * response.Size;
        if (Math.Abs(steps - Math.Round(steps)) > 0.3 || lopsided || Math.Abs(response.Shift) > Math.PI / 3)
        {
            throw new FindingException(
                $"{Listed([response])} answers, but not as the {kind} of any phase. Check the last instruction, and that all " +
                "three legs switch and all three inductors are connected.");
        }

        bool line = response.OfLine;
        axis = (axis + (line ? 1 : 0)) % 12;
        return axis % 4 == 0 ? (axis / 4, 1, line) : ((axis + 6) % 12 / 4, -1, line);
    }

    /// <summary>
    /// Each sensor's size over their mean. Three must sum to zero, which holds even if the inductors differ. Two can only be
    /// taken to see the same.
    /// </summary>
    private static double[] Sizes(Response[] set)
    {
        static double Cross(Complex a, Complex b) => Math.Abs((a * Complex.Conjugate(b)).Imaginary);

        double[] sizes = set.Length < 3
            ? [.. set.Select(r => r.Size)]
            : [.. Enumerable.Range(0, 3).Select(k => (A: set[(k + 1) % 3], B: set[(k + 2) % 3]))
                .Select(pair => 1 / (Cross(pair.A.Forwards, pair.B.Forwards) + Cross(pair.A.Backwards, pair.B.Backwards)))];
        return [.. sizes.Select(size => size / sizes.Average())];
    }

    private static string Listed(IEnumerable<Response> responses) =>
        responses.Select(r => r.Input + 1).Order().ToArray() is var inputs && inputs.Length == 1
            ? $"Input {inputs[0]}"
            : $"Inputs {string.Join(", ", inputs[..^1])} and {inputs[^1]}";
}
