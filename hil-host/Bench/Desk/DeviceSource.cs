using Dcvoc.Files;
using Dcvoc.Host.Link;
using Dcvoc.Host.Virtual;

namespace Dcvoc.Bench.Desk;

/// <summary>Where the bench finds its device, each time that it connects.</summary>
internal sealed class DeviceSource : IDisposable
{
    private readonly Func<DeviceLink>? _connect;
    private readonly string _storage = "";
    private HostedDevice? _hosted;

    public DeviceSource(string name, Func<DeviceLink> connect) => (Name, _connect) = (name, connect);

    private DeviceSource(string storage) => (Name, _storage) = ("the virtual device", storage);

    public string Name { get; }

    /// <summary>Whether the device lives in this process. Each connection then starts it afresh.</summary>
    public bool Hosted => _connect is null;

    public static DeviceSource OnPort(string port, int baud) => new(port, () => DeviceLink.Connect(port, baud));

    public static DeviceSource Virtual(string? storage)
    {
        string user = Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify);
        return storage is "" || File.Exists(storage) || (storage is null && user.Length == 0)
            ? throw new InputException("--storage must name a folder for the virtual device's saved parameters.")
            : new DeviceSource(storage ?? Path.Combine(user, "dcvoc", "virtual-device"));
    }

    public DeviceLink Connect()
    {
        if (_connect is not null)
        {
            return _connect();
        }

        _hosted?.Dispose();
        _hosted = new HostedDevice(new FileSlots(_storage), pipe: true);
        return _hosted.Connect();
    }

    public void Dispose() => _hosted?.Dispose();
}
