using System.Numerics;
using Dcvoc.Files;
using Dcvoc.Host.Plant;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Host.Tests.RealPower;

public class SourceTableTests
{
    private static readonly double s_phaseV = 400 / Math.Sqrt(3);

    private static string Sample =>
        File.ReadAllText(Path.Combine(Needs.RepositoryRoot, "tests/Host.Tests/Samples/v1/segments.csv"));

    /// <summary>Phases a and b of each dip type at 0.4 pu, from their closed forms. Phase c mirrors b.</summary>
    [Theory]
    [InlineData("A", 0.4, -0.2, -0.34641)]
    [InlineData("B", 0.4, -0.5, -0.86603)]
    [InlineData("C", 1, -0.5, -0.34641)]
    [InlineData("D", 0.4, -0.2, -0.86603)]
    [InlineData("E", 1, -0.2, -0.34641)]
    [InlineData("F", 0.4, -0.2, -0.69282)]
    [InlineData("G", 0.8, -0.4, -0.34641)]
    public void A_dip_has_the_phases_of_its_type(string type, double a, double bReal, double bImaginary)
    {
        SourceTable table = Table($"event.type={type} event.retained_pu=0.4 event.duration_s=0.7");
        Assert.Equal([0.2, 0.7, 0.2], table.Segments.Select(s => s.DurationS));
        Assert.All(
            new Complex[] { a, new(bReal, bImaginary), new(bReal, -bImaginary) }.Index(),
            phase => Assert.InRange((phase.Item - Complex.FromPolarCoordinates(
                table.Segments[1].Volts[phase.Index] / s_phaseV,
                double.DegreesToRadians(table.Segments[1].AnglesDeg[phase.Index]))).Magnitude, 0, 2e-4));
    }

    [Theory]
    [InlineData("event.type=C event.retained_pu=0.1 event.duration_s=0.2 event.return_s=0.5 event.phase_jump_deg=-30", 0.03)]
    [InlineData("event.retained_pu=0 event.duration_s=0.1 event.return_s=0.3 event.repeat=3 event.every_s=0.6", 0.001)]
    [InlineData("event.kind=swell grid.voltage_pu=0.95 grid.frequency_hz=59.8 rating.voltage_v=208", 0.001)]
    [InlineData("event.kind=frequency event.rate_hz_per_s=2 event.2.type=E event.2.at_s=3.1", 0.001)]
    [InlineData("event.kind=phase_jump event.phase_jump_deg=170", 0.001)]
    public void The_file_plays_as_the_simulations_source_and_ends_where_it_began(string keys, double tolerance)
    {
        const double StepS = 1e-4;
        var scenario = new Scenario([]).With(keys.Split(' '));
        SourceTable table = SourceTable.Parse(Table(keys).ToCsv(), "table");
        var source = new GridSource(scenario);
        var player = new TablePlayer(table, scenario.Bases.VoltageV / Math.Sqrt(3));
        Complex rotor = source.RotorAt(2.8 - StepS);
        Assert.InRange(
            Enumerable.Range(28_000, 32_000).Max(n => (player.Next(ref rotor, StepS) - source.At(n * StepS)).Magnitude),
            0, tolerance);
        (SourceSegment first, SourceSegment last) = (table.Segments[0], table.Segments[^1]);
        Assert.Equal([.. first.Volts, 0, -120, 120, first.Hz], (double[])[.. last.EndVolts, .. last.AnglesDeg, last.EndHz]);
    }

    [Fact]
    public void A_table_of_the_first_format_is_read_and_still_written()
    {
        Assert.Equal([57.74, 230.94, 230.94], SourceTable.Parse(Sample, "sample").Segments[2].Volts);
        Assert.Equal(Sample, Table("event.type=B event.retained_pu=0.25 event.duration_s=0.3 event.return_s=0.3").ToCsv());
    }

    [Theory]
    [InlineData("uc_v,", "", "is no table of segments")]
    [InlineData("0.3,57.74", "0.3,NaN", "line 3: ua_v is \"NaN\"")]
    [InlineData(",50,1", ",50,2", "format_version is \"2\", and must be 1")]
    [InlineData(",50,1", "", "line 2: frequency_end_hz")]
    public void A_damaged_table_is_refused_by_its_line(string right, string wrong, string message) => Assert.Contains(
        message, Assert.Throws<InputException>(() => SourceTable.Parse(Sample.Replace(right, wrong), "table")).Message);

    private static SourceTable Table(string keys) => SourceTable.Of(new Scenario([]).With(keys.Split(' ')))!;
}
