using System.Reflection;

[assembly: AssemblyVersion(Dcvoc.Firmware.Device.FirmwareVersion + ".0")]
