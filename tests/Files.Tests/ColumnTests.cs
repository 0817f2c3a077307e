using System.Numerics;
using Dcvoc.Files.Recordings;

namespace Dcvoc.Files.Tests;

/// <summary>What each column is: as the user states it, and as its whole name, its time base and its values show.</summary>
public class ColumnTests : FileTest
{
    [Theory]
    [InlineData("", "{1},{2},{3},{5}", "time=4[ms], ua=1, ub=2, uc=3")]
    [InlineData("", "{3},{2},{1}", "step=0.25[ms] va=3 vb=2 vc=1")]
    [InlineData("f,Time,angle,Ia [A],n\n", "{6},{1},{2}e-3,{3},{4}", "time=f[us], ua=Time[V], ub=angle[kV], uc=Ia[V]")]
    [InlineData("t,a,b,c\n", "{4},{1}e-2,{2}e-1,{3}", "time=t[0.25 ms]; ua=a[100 V]; ub=b[10 V]; uc=c[V]")]
    public void Stated_columns_hold_whatever_the_names_and_are_printed_back(string head, string row, string columns)
    {
        var summary = ProfileSummary.Read(Table(head + Grid.Rows(row)), new() { Columns = columns });
        Assert.Empty(summary.Warnings);
        Grid.AssertPlays(summary.Profile!);
        Grid.AssertPlays(Load(Scratch["table.csv"], new() { Columns = summary.Columns }));
    }

    [Fact]
    public void A_wrong_guess_is_mended_by_editing_the_printed_line()
    {
        string path = Waves("Va,Vb,Vc,Ia,Ib,Ic", (k, t) => k < 3 ? Clean.Phase(k, t) : Grid.Phase(k - 3, t) * (k == 4 ? -1 : 1));
        Assert.Equal("time=t_s[s], ua=Va, ub=Vb, uc=Vc, ia=Ia, ib=Ib, ic=Ic", ProfileSummary.Read(path, new()).Columns);
        Grid.AssertPlays(Load(path, new() { Columns = "time=t_s[s], ua=Ia, ub=-Ib, uc=Ic, ia=Va, ib=Vb, ic=Vc" }));
    }

    [Theory]
    [InlineData("49\n49\n48\n", "step=0.5, frequency=1[Hz]")]
    [InlineData("0,0.98,7\n500,0.98,7\n1000,0.96,7\n", "time=1[ms], frequency=2[pu]")]
    [InlineData("t_s,x1\n0,49\n0.5,49\n1,48\n", "frequency=x1")]
    [InlineData("t_s,omega\n0,307.876\n0.5,307.876\n1,301.593\n", null)]
    public void A_frequency_alone_plays_at_1_pu(string text, string? columns) => Assert.InRange(
        (Load(Table(text), new() { Columns = columns }).At(1) - Complex.FromPolarCoordinates(1, Math.Tau * 48.75)).Magnitude, 0,
            1e-3);

    [Theory]
    [InlineData("ux=2", "is not ROLE=COLUMN[UNIT]")]
    [InlineData("ua=2, ub=3", "a waveform is ua, ub and uc")]
    [InlineData("ua=2, ua=3", "ua is given twice")]
    [InlineData("ua=2, ub=Va, uc=4", "column 2 is given twice")]
    [InlineData("ua=2[A], ub=3, uc=4", "the unit in 'ua=2[A]' does not fit")]
    [InlineData("ua=2, ub=3, uc=9", "uc=9 in --columns names no signal. Its signals are in the columns 2 'Va'")]
    [InlineData("time=9", "names no column of times")]
    [InlineData("mag=2", "goes negative")]
    [InlineData("re=2", "re and im stand in pairs")]
    [InlineData("ua=2, frequency=3", "Give either")]
    [InlineData("ia=2", "two or three of ia")]
    [InlineData("step=fast", "step is the time between rows")]
    public void A_wrong_statement_is_refused_with_its_cause(string columns, string cause) =>
        AssertRefused(Waves("Va,Vb,Vc", Grid.Phase, 1000, 0.1), cause, new() { Columns = columns });

    [Theory]
    [InlineData("Time,Current,,,Voltage\ns,A,A,A,V,V,V\n")]
    [InlineData("Time (s),Current,,,Voltage,,\n,U,V,W,U,V,W\n")]
    [InlineData("Time (s),Strom,Strom,Strom,Spannung,Spannung,Spannung\n,1,2,3,1,2,3\n")]
    [InlineData(",Bay 1,,,,,\n,I,I,I,U,U,U\n,a,b,c,a,b,c\ntime,,,,,,\n")]
    [InlineData("t,Current probe:Voltage:1,Current probe:Voltage:2,Current probe:Voltage:3,Voltage:1,Voltage:2,Voltage:3\n")]
    [InlineData("Label,Ia,Ib,Ic,Va,Vb,Vc\nTIME,CH1,CH2,CH3,CH4,CH5,CH6\n")]
    [InlineData("t,Voltage loop/Ia,Voltage loop/Ib,Voltage loop/Ic,Current loop/Va,Current loop/Vb,Current loop/Vc\n")]
    [InlineData("t,Voltage source current a,Voltage source current b,Voltage source current c,Current source voltage a,"
        + "Current source voltage b,Current source voltage c\n")]
    public void A_channel_has_its_whole_name(string head) =>
        Clean.AssertPlays(Load(Table(head + string.Concat(Grid.Times().Select(t =>
            string.Join(',', Enumerable.Range(0, 6).Select(k => k < 3 ? 3 * Grid.Phase(k, t) : Clean.Phase(k - 3, t)).Prepend(t))
            + "\n")))));

    [Theory]
    [InlineData("t [ms],Bay 2,,\n,Va,Vb,Vc\n", "{5},{1},{2},{3}")]
    [InlineData("Sample,Time (ms),,,\n,,Va,Vb,Vc\n", "{4},{5},{1},{2},{3}")]
    public void The_times_name_and_unit_may_stand_in_the_upper_row(string head, string row) =>
        Grid.AssertPlays(Load(Table(head + Grid.Rows(row))));

    [Theory]
    [InlineData("Vsc_a [V],Vsc_b [V],Vsc_c [V],CH4,CH5,CH6", 0)]
    [InlineData("Va,Vb,Vc,x,y,z", 0.1)]
    [InlineData("CH1,CH2,CH3,CH4,CH5,CH6", 0.4)]
    public void A_set_that_grows_as_another_falls_is_a_current_and_both_are_named(string names, double idle)
    {
        GridProfile profile = Load(Waves(names,
            (k, t) => Clean.Phase(k % 3, t) * (t is > 0.1 and < 0.25 ? (k < 3 ? 9 : 0.5) : k < 3 ? 9 * idle : 1)));
        AssertLevel(profile, 0.15, 0.5);
        AssertWarns(profile.Warnings, "which grow in the dip as currents do");
    }

    [Fact]
    public void So_is_a_magnitude() =>
        AssertLevel(Load(Waves("Vsc_rms,Vg_rms", (k, t) => t < 0.1 ? (k == 0 ? 5 : 230) : k == 0 ? 900 : 115, 50)), 0.2, 0.5);

    [Theory]
    [InlineData(0, 0.004)]
    [InlineData(1, 0.02)]
    [InlineData(1, 0.0005)]
    [InlineData(0.5, 0.01)]
    public void A_meters_overshoot_is_not_the_level(double start, double decayS)
    {
        GridProfile profile =
            Load(Waves("U_rms", (_, t) => 230 * (t == 0 ? 1.3 * start : t > 0.2 ? 0.5 : 1 + 0.3 * Math.Exp(-t / decayS)), 500));
        AssertLevel(profile, 0.25, 0.5);
        AssertWarns(profile.Warnings, "--nominal-voltage states another level");
    }

    [Fact]
    public void A_first_row_that_may_be_the_level_or_an_overshoot_says_both() =>
        AssertWarns(Load(Waves("U_rms", (_, t) => t == 0 ? 300 : 230, 50)).Warnings, "give --nominal-voltage 230.");

    [Theory]
    [InlineData("U_rms,U", null)]
    [InlineData("U_rms,P", "no voltage")]
    public void A_nearly_empty_column_is_never_the_choice(string names, string? cause)
    {
        string path = Waves(names, (k, t) => k == 0 && t > 0 ? double.NaN : t < 0.5 ? 230 : 115, 50, 1);
        (cause is null ? () => AssertLevel(Load(path), 0.7, 0.5) : (Action)(() => AssertRefused(path, cause)))();
    }

    [Theory]
    [InlineData("u_pu,aux", null)]
    [InlineData("V_re,V_im", "1")]
    [InlineData("u_pu,theta", "1")]
    public void What_could_turn_the_voltage_is_named_if_it_is_left_out(string names, string? channels) =>
        AssertWarns(Load(Waves(names, (k, t) => k == 0 ? 1 : -t, 50), new() { Channels = channels }).Warnings, "Not played: 2 ");

    [Theory]
    [InlineData("t_s,u_pu", "{0}@2,{1}")]
    [InlineData("time,u_pu", "{0}@2,{1}")]
    [InlineData("t_s,u_pu", "{0}@3,{1}")]
    [InlineData("t [s],U [kV]", "{0},{1}@1")]
    [InlineData("time,u", "{2:R}@2,{1}")]
    [InlineData("t_s,u_pu,XFD", "{0},{1},XFD")]
    public void A_cells_format_changes_no_stated_unit_and_no_width(string head, string row)
    {
        string[] Cells(double t) => string.Format(null, row, t, t < 0.4 ? 0.8 : 0.4, t / 86_400).Split(',');

        GridProfile profile =
            Load(Bytes("a.xlsx", WorkbookSample.Of(("Data", [head.Split(','), .. Grid.Times(10_000, 0.9).Select(Cells)]))));
        Assert.Equal(0.9, profile.DurationS, 1e-7);
        AssertLevel(profile, 0.5, head.Contains("pu") ? 0.4 : 0.5);
    }

    [Theory]
    [InlineData("U [kV]", 20)]
    [InlineData("U [kV]", 20_000)]
    [InlineData("Va [kV],Vb [kV],Vc [kV]", 20)]
    [InlineData("Va [kV],Vb [kV],Vc [kV]", 20_000)]
    public void The_nominal_voltage_is_in_volts_or_in_the_columns_unit(string names, double nominal) => AssertLevel(Load(
        Waves(names, (k, t) => names.Length < 9 ? 18 : 18 / Math.Sqrt(1.5) * Clean.Phase(k, t) / Grid.Peak),
        new() { NominalVoltage = nominal }), 0.1, 0.9);

    [Fact]
    public void A_complex_vector_plays_with_a_frequency_that_has_its_own_time_base()
    {
        double[] t = [.. Grid.Times(100, 1)];
        GridProfile profile = Load(Bytes("a.mat", MatSample.File(
        [
            MatSample.Numbers("t", 1, t),
                MatSample.Numbers("V", 1, [.. t.Select(x => x < 0.5 ? 2.0 : 0)], [.. t.Select(x => x < 0.5 ? 0.0 : 1)]),
            MatSample.Structure("pll", ("time", MatSample.Numbers("", 1, [-1, 0.5, 1.5])),
                ("f", MatSample.Numbers("", 1, [50, 50, 49]))),
            MatSample.Numbers("gains", 1, [1, 2, 4, 3]),
        ])));
        Assert.InRange((profile.At(1) - Complex.FromPolarCoordinates(0.5, Math.Tau * (0.25 - 0.125))).Magnitude, 0, 0.005);
    }
}
