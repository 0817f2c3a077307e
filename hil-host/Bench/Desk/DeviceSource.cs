using Dcvoc.Files;
using Dcvoc.Firmware;
using Dcvoc.Host.Link;
using Dcvoc.Host.Scenarios;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Bench.Desk;

/// <summary>Where the bench finds its device, each time that it connects.</summary>
internal sealed class DeviceSource : IDisposable
{
    private readonly Func<DeviceLink>? _connect;
    private readonly string _storage = "";
    private volatile HostedDevice? _hosted;

    public DeviceSource(string name, Func<DeviceLink> connect) => (Name, _connect) = (name, connect);

    private DeviceSource(string storage) => (Name, _storage) = ("the virtual device", storage);

    public string Name { get; }

    /// <summary>What other commands take as --port to reach the device through the bench.</summary>
    public string? Port { get; set; }

    /// <summary>The converter file, if the user gave one.</summary>
    public Scenario? Converter { get; private init; }

    /// <summary>Whether the device lives in this process. Each connection then starts it afresh.</summary>
    public bool Hosted => _connect is null;

    /// <summary>How each switch of the hosted device's power stage stands, or null for any other device.</summary>
    public Dictionary<string, string>? Switches => _hosted?.Stage.Scenario is { } stage
        ? StageKeys.Switches.ToDictionary(key => key.Key, key => key.Format(stage.Value(key)))
        : null;

    public static DeviceSource OnPort(string port, int baud, Scenario? converter) =>
        new(port, () => DeviceLink.Connect(port, baud)) { Port = port, Converter = converter };

    public static DeviceSource Virtual(string? storage, Scenario? converter = null)
    {
        string user = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
        return storage is "" || File.Exists(storage) || (storage is null && user.Length == 0)
            ? throw new InputException("--storage must name a folder for the virtual device's saved parameters.")
            : new DeviceSource(storage ?? Path.Combine(user, "dcvoc", "virtual-device")) { Converter = converter };
    }

    /// <summary>The converter file's parameters for the device, with the nominal frequency that its grid implies.</summary>
    public ParameterFile Given() => Converter is not { } file
        ? new([], [])
        : file.Entries.Where(entry => KeyTable.Scenario.TryFind(entry.Key) is { } key && KeyTable.OnDevice(key.Parameter))
            .Concat(TomlEntry.FromSet(file.Control, "The converter file")
                .Where(entry => entry.Key == Parameters.NominalHz.Key && file.Has(Keys.GridFrequency)))
            .Aggregate(new ParameterFile([], []), (sofar, entry) => sofar.Then(ParameterFile.Of([entry])));

    public DeviceLink Connect()
    {
        if (_connect is not null)
        {
            return _connect();
        }

        _hosted?.Dispose();
        _hosted = new HostedDevice(new FileSlots(_storage), pipe: true, hardware: Converter);
        return _hosted.Connect();
    }

    public void Throw(Dictionary<string, string> switches) =>
        (_hosted ?? throw new InputException("Only the bench's own virtual device has a stage that the bench can switch."))
        .Stage.Throw([.. switches.Select(change => $"{change.Key}={change.Value}")]);

    public void Dispose() => _hosted?.Dispose();
}
