"""A client of `dcvoc bench`. It needs Python 3.9 or later and nothing else: copy this file beside your script.

    with Bench("http://127.0.0.1:8450/") as bench:
        bench.arm()
        bench.wait("running", steady_s=1)
        print(bench.step(p_ref_pu=0.5).steps["p"])

The end of the block ramps the converter down. An exception or Ctrl-C stops it at once, and so does losing the script: a
thread renews a lease, which then runs out.
"""

from __future__ import annotations

import http.client
import itertools
import json
import os
import re
import threading
import warnings
from collections.abc import Generator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, Union
from urllib.parse import quote, urlsplit

Value = Union[str, float, bool]
State = Literal["idle", "synchronising", "running", "riding_through", "tripped"]

_PATIENCE_S = 30.0
_FORMATS = {".csv": "csv", ".mat": "mat", ".zip": "cfg", ".json": "json"}


class BenchError(Exception):
    """The bench refused a request, or does not answer."""


class Tripped(BenchError):
    """The converter tripped while the script waited for something else."""


class Timeout(BenchError):
    """What the script waited for did not come in time."""


@dataclass(frozen=True)
class StepResponse:
    """How one signal went from one level to another. A figure that the capture does not show is None."""

    initial: float
    final: float
    rise_s: float | None
    settling_s: float | None
    overshoot_percent: float | None


@dataclass(frozen=True)
class Capture:
    """Samples from the device's scope. `capture["p"]` is one signal, and time 0 is the trigger."""

    id: int
    t_s: list[float] = field(repr=False)
    signals: dict[str, list[float]] = field(repr=False)
    units: dict[str, str]
    steps: dict[str, StepResponse]
    parameters: dict[str, Value] = field(repr=False)

    def __getitem__(self, signal: str) -> list[float]:
        return self.signals[signal]


class Bench:
    """A running `dcvoc bench`. Outside a `with` block it can look and change parameters, but not arm."""

    def __init__(self, url: str | None = None, timeout_s: float = 1.5, units: Literal["pu", "si"] = "pu") -> None:
        """The default `url` is $DCVOC_BENCH or the bench's usual one. A script silent for `timeout_s` counts as lost.

        With units="si", captures are in volts, amperes and watts. Parameters go by their keys: p_ref_pu or p_ref_w.
        """
        self.url = url or os.environ.get("DCVOC_BENCH") or "http://127.0.0.1:8450/"
        self.timeout_s = timeout_s
        self.units = units
        self._lease: str | None = None
        self._leaving = threading.Event()

    def __enter__(self) -> Bench:
        if self._lease is not None:
            raise BenchError("This Bench is in a `with` block already.")
        self._lease = self.request("lease", {"timeout_s": self.timeout_s})["id"]
        self._leaving = threading.Event()
        threading.Thread(target=self._renew, args=(self._leaving,), daemon=True).start()
        return self

    def __exit__(self, error: object, *_: object) -> None:
        try:
            if error is None:
                self.stop(soft=True)
        finally:
            self._leaving.set()
            lease, self._lease = self._lease, None
            self.request("lease/end", {"id": lease})

    def status(self) -> dict[str, Any]:
        """The state, the measurements and the link."""
        return dict(self.request("status"))

    def get(self, key: str) -> Value:
        """The value in use. The table may be left out, as in "kp"."""
        value: Value = self.request(f"parameters?key={quote(key)}").popitem()[1]
        return value

    def set(self, values: dict[str, Value] | None = None, /, **more: Value) -> None:
        """Changes all of these between two control steps, or none: set(kp=40), or set({"filter.l_h": "8 mH"})."""
        self.request("set", {**(values or {}), **more})

    def arm(self, mode: Literal["stream", "power"] = "stream", confirm: str = "") -> None:
        """Starts the converter in HIL. For real power, say arm("power", confirm="ARM")."""
        if self._lease is None:
            raise BenchError("Arm inside a `with Bench() as bench:` block, so that the converter stops with the script.")
        self.request("mode", {"mode": mode})
        self.request("arm", {"mode": mode, "confirm": confirm})
        protections: list[str] = self.status().get("weak_protections", []) if mode == "power" else []
        for weak in protections:
            warnings.warn(f"Armed with real power, and {weak}.", stacklevel=2)

    def stop(self, soft: bool = False) -> None:
        """Turns the gates off. With `soft` the current is ramped down first, so that the filter does not ring."""
        try:
            self.request("stop/soft" if soft else "stop", {})
        except BenchError:
            if not soft:
                raise
            self.stop()  # An older bench has no ramp.

    def clear(self) -> None:
        """Clears a trip. The converter stays off."""
        self.request("clear", {})

    def wait(self, state: State, steady_s: float = 0, timeout_s: float = 10) -> dict[str, Any]:
        """Returns the status once the state has come, and neither it nor a parameter has changed for `steady_s`."""
        return dict(self.request("wait", {"state": state, "steady_s": steady_s, "timeout_s": steady_s + timeout_s},
                                 steady_s + timeout_s))

    def event(self, kind: str, **keys: Value) -> None:
        """Fires a grid event in HIL: event("sag", retained_pu=0.3, duration_s=0.15)."""
        self.request("event", {"kind": kind, **keys})

    def step(self, values: dict[str, Value] | None = None, /, *, signals: Sequence[str] = ("p", "q"),
             duration_s: float = 0.5, **more: Value) -> Capture:
        """Arms the scope, changes the parameters, and returns a capture of at least `duration_s` after the change."""
        self.request("step", {"set": {**(values or {}), **more}, "signals": list(signals), "duration_s": duration_s})
        return self.capture(timeout_s=_PATIENCE_S + 2 * duration_s)

    def scope(self, signals: Sequence[str], trigger: str = "now", level: float = 0, pre_percent: float = 20,
              every: int = 1) -> None:
        """Arms the scope for one capture, with a sample `every` so many control steps. `capture` fetches it."""
        settings = {"signals": list(signals), "trigger": trigger, "level": level, "pre_percent": pre_percent, "every": every}
        self.request("scope", {"settings": settings, "run": "once"})

    def capture(self, timeout_s: float = 10) -> Capture:
        """Waits for the scope's capture."""
        return _capture_of(self.request(f"capture?timeout_s={timeout_s}", None, timeout_s), self.units)

    def last_trip(self) -> Capture:
        """The waveform around the last trip."""
        return _capture_of(self.request("trip"), self.units)

    def scan(self, timeout_s: float = 600, **options: float) -> dict[str, Any]:
        """A frequency scan, as in scan(from_hz=10). It leaves the converter stopped."""
        self.request("scan", {"mode": self.status().get("mode"), **options})
        return dict(self.request(f"scan?timeout_s={timeout_s}", None, timeout_s))

    def export(self, capture: Capture, path: str | Path) -> Path:
        """Writes a recent capture as .csv, .mat, .json or .zip (COMTRADE). A name that is taken gets a number."""
        path = Path(path)
        if path.suffix.lower() not in _FORMATS:
            raise BenchError(f"{path}: the name must end in {', '.join(_FORMATS)}.")
        data = self._exchange(f"capture?id={capture.id}&format={_FORMATS[path.suffix.lower()]}&units={self.units}", None, 0)
        names = (path if n == 1 else path.with_stem(f"{path.stem}-{n}") for n in itertools.count(1))
        free = next(name for name in names if not name.exists())
        free.write_bytes(data)
        return free

    def keep(self, capture: Capture, name: str) -> None:
        """Keeps a recent capture as an overlay on the bench's page."""
        self.request("overlay", {"id": capture.id, "name": name})

    @contextmanager
    def log(self, name: str = "telemetry", period_s: float = 0.02) -> Generator[Path, None, None]:
        """The bench logs telemetry for the length of the block, to the file whose path this gives."""
        path = Path(self.request("log", {"name": name, "period_s": period_s})["path"])
        try:
            yield path
        finally:
            ended = self.request("log/end", {})
            if ended["problem"] or ended["rows_dropped"]:
                warnings.warn(f"{path} is not whole: {ended['problem'] or 'the disk was too slow.'}", stacklevel=3)

    def request(self, route: str, body: object = None, waits_s: float = 0) -> Any:
        """Any route of the API, such as "grid": a POST if it has a body, and else a GET."""
        return json.loads(self._exchange(route, body, waits_s) or "null")

    def _exchange(self, route: str, body: object, waits_s: float) -> bytes:
        # Unlike urllib, this takes no proxy from the environment.
        # The bench listens on IPv4. For "localhost" Windows tries IPv6 first, for longer than a lease lasts.
        host = re.sub(r"(?i)^localhost(?=:|$)", "127.0.0.1", urlsplit(self.url).netloc or self.url)
        connection = http.client.HTTPConnection(host, timeout=_PATIENCE_S + waits_s)
        lease = self._lease
        try:
            connection.request("GET" if body is None else "POST", f"/api/v1/{route}",
                               None if body is None else json.dumps(body, default=_plain),
                               {} if lease is None else {"Dcvoc-Lease": lease})
            response = connection.getresponse()
            data = response.read()
        except (OSError, http.client.HTTPException) as error:
            raise BenchError(f"No answer from {self.url} ({error}). Is `dcvoc bench` running there?") from None
        finally:
            connection.close()
        if response.status == 200:
            return data
        try:
            reason = json.loads(data)["error"]
        except (ValueError, KeyError, TypeError):
            reason = f"{self.url} answers {response.status} {response.reason}. It is an older bench, or another program."
        raise {409: Tripped, 504: Timeout}.get(response.status, BenchError)(reason)

    def _renew(self, leaving: threading.Event) -> None:
        while not leaving.wait(self.timeout_s / 6):
            try:
                self.status()
            except BenchError:
                pass  # The script's own next request says what is wrong.


def _plain(value: Any) -> Any:
    """NumPy's numbers, truth values and arrays, and any other kind of number, as JSON takes them."""
    return value.tolist() if hasattr(value, "tolist") else float(value)


def _capture_of(shot: dict[str, Any], units: str) -> Capture:
    for warning in shot["warnings"]:
        warnings.warn(warning, stacklevel=3)
    taken = shot["capture"]
    times = [(n - taken["trigger_index"]) * taken["step_s"] for n in range(len(taken["channels"][0]["values"]))]
    capture = Capture(shot["id"], times, {}, {}, {}, taken["settings"])
    for channel in taken["channels"]:
        name = channel["name"]
        scale: dict[str, Any] = (units == "si" and shot["scales"].get(name)) or {"unit": channel["unit"], "factor": 1}
        capture.units[name] = scale["unit"]
        capture.signals[name] = [scale["factor"] * value for value in channel["values"]]
        if step := shot["steps"].get(name):
            capture.steps[name] = StepResponse(scale["factor"] * step["initial"], scale["factor"] * step["final"],
                                               step["rise_s"], step["settling_s"], step["overshoot_percent"])
    return capture
