namespace Dcvoc.Files.Tests;

public class AtomicFileTests
{
    [Fact]
    public void An_abandoned_write_leaves_the_old_file_and_nothing_else()
    {
        using var scratch = new Scratch();
        string path = scratch.Write("a.txt", "old");
        using (var file = new AtomicFile(path))
        {
            file.Stream.Write("new"u8);
        }

        Assert.Equal("old", File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFiles(scratch.Folder));
    }
}
