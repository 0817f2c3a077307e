using System.CommandLine;
using System.Text.Json.Nodes;
using Dcvoc.Host;
using Dcvoc.Host.Link;

namespace Dcvoc.Cli.Commands;

/// <summary>What a shell command found, for scripts and for people.</summary>
internal sealed record Answer(JsonNode Json, string Text, int Code = ExitCode.Passed)
{
    public static Option<bool> JsonOption() => new("--json") { Description = "Print JSON." };

    public int Print(bool json)
    {
        Console.WriteLine(json ? Json.ToJsonString(Names.Json) : Text);
        return Code;
    }
}

/// <summary>A command that talks to the device on <c>--port</c>, and prints its answer as text or JSON.</summary>
internal sealed class ShellCommand : Command
{
    private readonly Option<bool> _json = Answer.JsonOption();

    public ShellCommand(string name, string description)
        : base(name, description)
    {
        Port.AddTo(this);
        Options.Add(_json);
    }

    public PortOptionSet Port { get; } = new(required: true);

    public ShellCommand Answers(Func<ParseResult, Answer> answer)
    {
        SetAction(parsed => answer(parsed).Print(parsed.GetValue(_json)));
        return this;
    }

    public ShellCommand Answers(Func<ParseResult, DeviceLink, Answer> answer) => Answers(parsed =>
    {
        using var link = new DeviceLink(Port.Visit(parsed));
        return answer(parsed, link);
    });
}
