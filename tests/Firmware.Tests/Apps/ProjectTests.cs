using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Dcvoc.Firmware.Tests.Apps;

/// <summary>The solution and its projects, read as nanoFramework's editor extensions and test adapter read them.</summary>
public sealed class ProjectTests
{
    private static readonly string Folder = Path.Combine(Needs.RepositoryRoot, "firmware", "Apps");
    private static readonly string Solution = File.ReadAllText(Path.Combine(Folder, "Firmware.sln"));

    private static readonly (string Path, string Guid)[] Projects = [.. Regex
        .Matches(Solution, @"^Project\(.*, ""(.*)"", ""(.*)""", RegexOptions.Multiline)
        .Select(row => (Resolve(Folder, row.Groups[1].Value), row.Groups[2].Value))];

    /// <summary>Outside Windows, VS Code builds with Mono's MSBuild, which cannot load an SDK project.</summary>
    [Fact]
    public void The_solution_holds_every_nanoFramework_project_and_no_other() => Assert.Equal(
        Directory.GetFiles(Path.GetDirectoryName(Folder)!, "*.nfproj", SearchOption.AllDirectories).Order(),
        Projects.Select(project => project.Path).Order());

    [Fact]
    public void Each_application_is_where_VS_Code_looks_and_has_the_rows_that_let_Visual_Studio_deploy()
    {
        string root = File.ReadAllText(Path.Combine(Needs.RepositoryRoot, "nanoFramework.sln"));
        var applications = Projects.Where(project => File.ReadAllText(project.Path).Contains("<OutputType>Exe<")).ToList();

        Assert.Equal(2, applications.Count);
        foreach ((string path, string guid) in applications)
        {
            Assert.Equal(Folder, Path.GetDirectoryName(Path.GetDirectoryName(path)));
            Assert.Contains($"{guid}.Debug|Any CPU.Deploy.0", Solution);
            Assert.Contains($"{guid}.Release|Any CPU.Deploy.0", Solution);
            Assert.Contains($"{guid}.Release|Any CPU.Deploy.0", root);
        }
    }

    /// <summary>Both editors restore into "packages" beside the solution, and nuget.config sends other restores there.</summary>
    [Fact]
    public void Each_reference_points_into_a_package_that_is_restored()
    {
        string packages = Path.Combine(Folder, "packages");
        XElement setting = XDocument.Load(Path.Combine(Needs.RepositoryRoot, "nuget.config")).Descendants("add").Single();
        Assert.Equal(packages, Resolve(Needs.RepositoryRoot, setting.Attribute("value")!.Value));

        foreach ((string path, _) in Projects)
        {
            string folder = Path.GetDirectoryName(path)!;
            Assert.Equal(
                XDocument.Load(Path.Combine(folder, "packages.config")).Descendants("package")
                    .Select(package => $"{package.Attribute("id")!.Value}.{package.Attribute("version")!.Value}")
                    .Select(package => Path.Combine(packages, package)).Order(),
                Regex.Matches(File.ReadAllText(path), @"<HintPath>(.*)\\lib\\")
                    .Select(hint => Resolve(folder, hint.Groups[1].Value)).Distinct().Order());
        }
    }

    [Fact]
    public void The_test_adapter_can_open_each_source_that_the_test_project_names()
    {
        string folder = Path.Combine(Folder, "Tests");
        string project = File.ReadAllText(Path.Combine(folder, "NFUnitTest.nfproj"));
        string[] named = [.. Regex.Matches(project, @"<Compile Include=""(.+?)""")
            .Select(item => Resolve(folder, item.Groups[1].Value))];

        Assert.All(named, path => Assert.True(File.Exists(path), path));
        Assert.Empty(Directory.GetFiles(folder, "*.cs").Except(named));
    }

    private static string Resolve(string folder, string path) => Path.GetFullPath(path.Replace('\\', '/'), folder);
}
