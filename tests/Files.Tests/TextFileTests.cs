using System.Text;

namespace Dcvoc.Files.Tests;

public class TextFileTests : FileTest
{
    private const string Text = "# Prüfung bei 20 °C\n\nkp = 20.0\n";

    [Theory]
    [InlineData("utf-8", false, "\n")]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\r\r\n")]
    [InlineData("utf-16BE", false, "\r")]
    [InlineData("utf-32", true, "\n")]
    [InlineData("windows-1252", false, "\r\n")]
    public void Every_way_of_saving_gives_the_same_text(string name, bool mark, string lineEnd)
    {
        Encoding encoding = TextEncoding.Named(name)!;
        byte[] bytes = [.. mark ? encoding.Preamble : [], .. encoding.GetBytes(Text.Replace("\n", lineEnd) + "\u001A")];
        Assert.Equal(Text, TextFile.Read(Bytes("a.toml", bytes)));
    }

    [Theory]
    [InlineData("{\\rtf1\\ansi kp = 20}", "rich text")]
    [InlineData("kp = \0\0\0\0 20.0 and more", "not a text file")]
    public void What_is_not_text_is_named(string content, string cause) => Assert.Contains(
        cause, Assert.Throws<InputException>(() => TextFile.Read(Scratch.Write("a.toml", content)))
            .Message, StringComparison.Ordinal);
}
