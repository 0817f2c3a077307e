using System.CommandLine;
using Dcvoc.Host.Scenarios;

namespace Dcvoc.Cli;

/// <summary>Says what a mistyped command or flag may have meant.</summary>
internal static class Suggestions
{
    /// <summary>
    /// A sentence, or null if every command and flag is known. The parser takes an unknown flag for a file's name wherever a
    /// command has room for one, so this looks at those too.
    /// </summary>
    public static string? For(ParseResult parsed)
    {
        Command command = parsed.CommandResult.Command;
        IEnumerable<string> arguments = command.Arguments.SelectMany(a => parsed.GetResult(a)?.Tokens ?? []).Select(t => t.Value);
        bool literal = parsed.Tokens.Any(token => token.Type == System.CommandLine.Parsing.TokenType.DoubleDash);
        string[] loose = [.. arguments.Where(word => !literal && !Path.Exists(word)), .. parsed.UnmatchedTokens];
        if (command.Subcommands.Count > 0 && loose.FirstOrDefault(word => !word.StartsWith('-')) is { } name)
        {
            string meant = ParameterText.Nearest(name, command.Subcommands.Select(known => known.Name));
            return $"{name} is not a command. Did you mean {meant}?";
        }

        static bool IsFlag(string word) => word.TrimStart('-', '–', '—') is [>= 'A' and <= 'z', ..] rest && rest != word;
        if (loose.FirstOrDefault(IsFlag) is not { } word)
        {
            return null;
        }

        string flag = word.Split('=')[0];
        string wanted = "--" + flag.TrimStart('-', '–', '—');
        string[] known = [.. command.Options.Where(option => !option.Hidden).Select(option => option.Name).Append("--help")];
        string nearest = known.FirstOrDefault(option => option.StartsWith(wanted, StringComparison.OrdinalIgnoreCase))
            ?? ParameterText.Nearest(wanted, known);
        return $"{command.Name} has no option {flag}. " + (KeyTable.Lookup(wanted[2..]) is not null && known.Contains("--set")
            ? $"Did you mean --set {wanted[2..]}=VALUE?"
            : $"Did you mean {nearest}?");
    }
}
