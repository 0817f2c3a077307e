"""Stands in for nanoff 2.5.162 on an ESP32 with 4 MB of flash, awkward parts included.

Each comment names the file of nanoff's source that the lines under it follow. The chip is the folder given as the serial
port, with one file for each address written. The network is the folder ~/published.
"""
import argparse
import os
import shutil
import sys
import zipfile
from pathlib import Path

HEADING = "nanoff 2.5.162+baccab8"

# Esp32Firmware.cs
CLR_ADDRESS = 0x10000
BUILT_IN_DEPLOYMENT_ADDRESS = 0x1B0000


def fail(code):
    # Program.cs: below normal verbosity only the code is printed. The system keeps eight bits of an exit code.
    print(f"Error E{code}: a description" if talkative else f"E{code}")
    sys.exit(code % 256)


def package():
    # FirmwarePackage.cs: a package that is in the cache under the same name is never fetched again.
    cache = Path.home() / ".nanoFramework" / "fw_cache" / options.target
    cache.mkdir(parents=True, exist_ok=True)
    source = Path(options.archivepath) if options.fromarchive else Path.home() / "published"
    found = sorted(source.glob(f"{options.target}-{options.fwversion or '*'}.zip"))
    if not found:
        fail(9015 if options.fromarchive else 9007)
    if not (cache / found[-1].name).exists():
        shutil.copy(found[-1], cache)
    for unpacked in cache.glob("*.bin"):
        unpacked.unlink()
    with zipfile.ZipFile(cache / found[-1].name) as files:
        files.extractall(cache)
    return cache


def archive():
    # FirmwareArchiveManager.cs: it opens no port, and takes the latest version unless one is named.
    found = sorted((Path.home() / "published").glob(f"{options.target}-{options.fwversion or '*'}.zip"))
    if not found:
        fail(9005)
    shutil.copy(found[-1], options.archivepath)
    shutil.copy(f"{found[-1]}.json", options.archivepath)


def write(parts):
    if not all(Path(file).exists() for file in parts.values()):
        fail(4000)
    for address, file in parts.items():
        shutil.copy(file, Path(options.serialport) / f"{address:X}")


def update():
    # Esp32Operations.cs: the package is needed even with --clrfile, and Esp32Manager.cs passes no --address on.
    files = package()
    parts = {0x1000: files / "bootloader.bin", 0x8000: files / "partitions_4mb.bin"}
    parts[CLR_ADDRESS] = options.clrfile or files / "nanoCLR.bin"
    if options.image:
        parts[BUILT_IN_DEPLOYMENT_ADDRESS] = options.image
    write(parts)

    # It then moves the cursor, which throws unless the output is a console.
    if talkative and not sys.stdout.isatty():
        fail(4000)


def deploy():
    # Esp32Operations.cs: the first two characters of the address are dropped unread, and nothing checks the rest.
    write({int(options.address[2:], 16) if options.address else BUILT_IN_DEPLOYMENT_ADDRESS: options.image})
    print("Flashing deployment partition...OK")


# nanoFirmwareFlasher.Tool.csproj: it is built for .NET 8, which this machine is taken not to have.
if os.environ.get("DOTNET_ROLL_FORWARD") not in ("Major", "LatestMajor"):
    sys.exit("You must install or update .NET to run this application.")

# Options.cs
if sys.argv[1:] == ["--version"]:
    print(HEADING, file=sys.stderr)
    sys.exit(0)
parser = argparse.ArgumentParser(allow_abbrev=False)
for name in "platform target serialport verbosity clrfile fwversion archivepath image address".split():
    parser.add_argument(f"--{name}")
for name in "update updatearchive deploy fromarchive suppressnanoffversioncheck".split():
    parser.add_argument(f"--{name}", action="store_true")
options = parser.parse_args()
talkative = options.verbosity not in ("q", "m")

# Program.cs
if options.fromarchive + options.updatearchive != bool(options.archivepath):
    fail(9000)
if options.updatearchive:
    archive()
elif options.platform != "esp32" and not options.target.startswith(("ESP", "M5", "FEATHER")):
    print("No operation was performed with the options supplied.")
elif not Path(options.serialport).exists():
    fail(4005)
elif options.update:
    update()
elif options.deploy:
    deploy()
