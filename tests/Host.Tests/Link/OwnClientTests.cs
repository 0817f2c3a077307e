using System.Globalization;
using Dcvoc.Host.Tests.Support;

namespace Dcvoc.Host.Tests.Link;

/// <summary>A client that shares no code with the host, and uses only what docs/protocol.md says.</summary>
public class OwnClientTests
{
    [Fact]
    public void The_example_client_runs_the_controller_against_its_own_plant()
    {
        using var device = Served.Device();
        string client = Path.Combine(Needs.RepositoryRoot, "docs/examples/lockstep.py");
        ShellResult result = Shell.Run(Needs.Program("python3"), [client, device.Port]);
        Assert.True(result.ExitCode == 0, result.ToString());

        // Each line has the time, the state, u, p and q, after their names.
        double[][] rows =
        [
            .. result.Output.Trim().Split('\n').Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Chunk(2)
                .Select(pair => double.Parse(pair[1], CultureInfo.InvariantCulture)).ToArray()),
        ];
        Assert.Equal([0.2, 1, 1, 0, 0], rows[2]);
        Assert.Equal([0.7, 2, 1, 0.6, 0], rows[7], (a, b) => Math.Abs(a - b) < 0.005);

        // In the sag: 2 pu of reactive current for each pu of voltage under 0.9.
        Assert.Equal(3, rows[10][1]);
        Assert.Equal(2 * 0.3, rows[10][4] / rows[10][2], 0.03);
    }
}
