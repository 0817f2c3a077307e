"""Runs a dcvoc device's controller in lockstep against a plant in Python: an L filter on a stiff grid that sags.

Usage: python3 lockstep.py PORT. It needs only the standard library, on Linux or macOS. For a board, set the port's rate
first with stty, or put pyserial in the place of os.read and os.write. docs/protocol.md explains every number here.
"""

import cmath
import math
import os
import random
import select
import struct
import sys
import tty
import zlib

HELLO, GET, SET, OPEN, ARM, STEP = 1, 2, 3, 5, 6, 35
POWER, LOCKSTEP = 0, 1
P_REF, Q_REF, NOMINAL_HZ, RATE, FILTER_L, FILTER_R, FILTER_C, U_SCALE, I_SCALE, DC_SCALE = 2, 3, 16, 17, 25, 26, 27, 32, 33, 34
GATES_ON, TRIPPED = (2, 3), 4
AXES = [cmath.exp(2j * math.pi * phase / 3) for phase in range(3)]
DC_PU = 2.6


def encode(data: bytes) -> bytes:
    out = b""
    for piece in data.split(b"\0"):
        while len(piece) >= 254:
            out, piece = out + b"\xff" + piece[:254], piece[254:]
        out += bytes([len(piece) + 1]) + piece
    return b"\0" + out + b"\0"


def decode(data: bytes) -> bytes:
    out = b""
    while data:
        code = data[0]
        out, data = out + data[1:code], data[code:]
        out += b"\0" if data and code < 255 else b""
    return out


class Link:
    def __init__(self, port: str) -> None:
        self.line = os.open(port, os.O_RDWR | os.O_NOCTTY)
        tty.setraw(self.line)
        self.sequence = random.randrange(65536)
        self.unread = b""

    def ask(self, kind: int, payload: bytes = b"") -> bytes:
        """Sends a request until it is answered, and returns the reply's payload."""
        self.sequence = (self.sequence + 1) % 65536
        request = struct.pack("<BH", kind, self.sequence) + payload
        for _ in range(40):
            os.write(self.line, encode(request + struct.pack("<I", zlib.crc32(request))))
            while select.select([self.line], [], [], 0.15)[0]:
                *frames, self.unread = (self.unread + os.read(self.line, 4096)).split(b"\0")
                for reply in map(decode, frames):
                    whole = reply[-4:] == struct.pack("<I", zlib.crc32(reply[:-4]))
                    if whole and reply[:3] == struct.pack("<BH", kind + 0x80, self.sequence):
                        if reply[3] != 0:
                            raise RuntimeError(f"Message {kind} has result {reply[3]}: {reply[4:-4]!r}")
                        return reply[4:-4]
        raise TimeoutError("The device does not answer.")


def counts(vector: complex, full_scale: float) -> list[int]:
    return [max(-32768, min(32767, round(32768 * (vector / axis).real / full_scale))) for axis in AXES]


def run(link: Link) -> None:
    link.ask(HELLO, struct.pack("<HI", 1, 42))
    link.ask(OPEN, struct.pack("<BHB", LOCKSTEP, 0, 1))
    wanted = {P_REF: 0.6, Q_REF: 0.0, FILTER_C: 0.0}
    link.ask(SET, b"".join(struct.pack("<Bq", key, round(value * 1e6)) for key, value in wanted.items()))
    k = {key: value / 1e6 for key, value in struct.iter_unpack("<Bq", link.ask(GET, b"\0"))}
    link.ask(ARM, bytes([LOCKSTEP]) + b"ARM!")

    peak = round(40e6 / k[RATE])
    step_s = peak / 40e6
    omega = 2 * math.pi * k[NOMINAL_HZ]
    current = 0j
    acting: complex | None = None  # The bridge's voltage from this step to the next, or None with the gates off.
    for step in range(round(1.0 / step_s) + 1):
        voltage = (1.0 if step * step_s < 0.75 else 0.6) * cmath.exp(1j * omega * step * step_s)
        samples = counts(voltage, k[U_SCALE]) + counts(current, k[I_SCALE]) + [round(32768 * DC_PU / k[DC_SCALE])]
        *compares, flags, _ = struct.unpack("<4Hh", link.ask(STEP, struct.pack("<I7h", step, *samples)))
        if flags & 15 == TRIPPED:
            raise RuntimeError(f"Trip {flags >> 8} at {step * step_s:.4f} s.")
        if step % round(0.1 / step_s) == 0:
            power = voltage * current.conjugate()
            print(f"t {step * step_s:.1f}  state {flags & 15}  u {abs(voltage):.3f}  p {power.real:.3f}  q {power.imag:.3f}")

        # (X/ω)·di/dt = v − u − R·i, with the grid's voltage at the middle of the step.
        middle = voltage * cmath.exp(0.5j * omega * step_s)
        current = 0j if acting is None else current + (acting - middle - k[FILTER_R] * current) * omega * step_s / k[FILTER_L]
        legs = sum(DC_PU * compare / peak * axis for compare, axis in zip(compares, AXES))
        acting = 2 / 3 * legs if flags & 15 in GATES_ON else None

    link.ask(OPEN, struct.pack("<BHB", POWER, 0, 0))


if __name__ == "__main__":
    run(Link(sys.argv[1]))
