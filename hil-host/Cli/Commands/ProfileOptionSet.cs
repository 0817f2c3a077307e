using System.CommandLine;
using Dcvoc.Files.Recordings;

namespace Dcvoc.Cli.Commands;

/// <summary>The options of every command that reads a recording.</summary>
internal sealed class ProfileOptionSet(bool currents = false)
{
    private readonly Option<string?> _columns = new("--columns")
    {
        Description = "What the file's columns are, as in \"time=1[ms], ua=2[kV], ub=3[kV], uc=4[kV]\". "
            + "dcvoc profile prints its own reading in this form.",
        HelpName = "ROLE=COLUMN[UNIT],...",
    };

    private readonly Option<string?> _currents = new("--currents")
    {
        Description = "The recording's two or three phase currents, by name or number. A leading minus inverts one.",
        HelpName = "A,B,C",
    };

    private readonly Option<string?> _channels = new("--channels")
    {
        Description = "The recording's voltages, by name or number: three, or two line-to-line. A leading minus inverts one.",
        HelpName = "A,B,C",
    };

    private readonly Option<double?> _from = new("--from")
    {
        Description = "Play from this time, in seconds after the recording's first sample.",
        HelpName = "S",
    };

    private readonly Option<double?> _to = new("--to") { Description = "Play the recording up to this time.", HelpName = "S" };

    private readonly Option<double?> _nominal = new("--nominal-voltage")
    {
        Description = "The line-to-line RMS voltage that plays as 1 pu, in place of the pre-fault level. "
            + "In volts, or in the file's own unit.",
        HelpName = "V",
    };

    private readonly Option<string?> _timeUnit = new("--time-unit")
    {
        Description = "The unit of a table's time column.",
        HelpName = "s|ms|us|ns",
    };

    private readonly Option<double?> _timeStep = new("--time-step")
    {
        Description = "The seconds between the rows of a table that has no time column.",
        HelpName = "S",
    };

    private readonly Option<string?> _encoding = new("--encoding")
    {
        Description = "The code page of a recording whose channel names come out garbled, such as windows-1251.",
        HelpName = "NAME",
    };

    private readonly Option<string?> _sheet = new("--sheet")
    {
        Description = "The sheet of an .xlsx workbook, in place of the longest.",
        HelpName = "NAME",
    };

    public void AddTo(Command command)
    {
        Option[] all = [_columns, _channels, _currents, _from, _to, _nominal, _timeUnit, _timeStep, _encoding, _sheet];
        foreach (Option option in all.Where(option => currents || option != _currents))
        {
            command.Options.Add(option);
        }
    }

    public ProfileOptions Read(ParseResult parsed) => new()
    {
        Channels = parsed.GetValue(_channels),
        Columns = parsed.GetValue(_columns),
        Currents = currents ? parsed.GetValue(_currents) : null,
        FromS = parsed.GetValue(_from),
        ToS = parsed.GetValue(_to),
        NominalVoltage = parsed.GetValue(_nominal),
        TimeUnit = parsed.GetValue(_timeUnit),
        TimeStepS = parsed.GetValue(_timeStep),
        Encoding = parsed.GetValue(_encoding),
        Sheet = parsed.GetValue(_sheet),
    };
}
