"""Running a worker in a fresh process, tracing its memory and holding it to its limits."""

import json
import signal
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil
from memory_profiler import memory_usage

from qttfem.processes.meter import read_reports

TRACE_SAMPLES = 60


@dataclass(frozen=True)
class Limits:
    seconds: float = float("inf")
    memory_mb: float = float("inf")


def supervise(
    command: Sequence[str], request: Mapping[str, Any], limits: Limits, environment: Mapping[str, str]
) -> dict[str, Any]:
    """What the worker reported (see `meter`), and its `trace`: pairs of seconds and MB.

    Passing a limit, or being killed by the kernel, gives a `status`. Any other end but a clean one is an
    interruption or a fault of ours, and raises CalledProcessError, so that nothing is recorded.
    """
    with tempfile.TemporaryDirectory(prefix="qttfem-") as folder:
        Path(folder, "request.json").write_text(json.dumps(request))
        # What a killed worker leaves in its temporary folder goes with ours.
        with psutil.Popen([*command, folder], env={**environment, "TMPDIR": folder}) as worker:
            try:
                samples, stop = _watch(worker, limits, request.get("solver") == "ttpy")
            finally:
                if worker.poll() is None:
                    worker.kill()
        reported = read_reports(Path(folder))
    if not stop and worker.returncode == -signal.SIGKILL:
        stop = {"status": "out-of-memory", "reason": "the system killed it"}
    if not stop and worker.returncode:
        raise subprocess.CalledProcessError(worker.returncode, command)

    start, start_cpu = reported.pop("start_time", None), reported.pop("start_cpu", 0)
    trace = [(moment - start, memory) for moment, memory in samples if start and moment >= start]
    if "cpu_seconds" in stop:
        stop["cpu_seconds"] -= start_cpu
    if stop and trace:
        stop |= {"wall_seconds": trace[-1][0], "peak_mb": max(memory for _, memory in trace)}
    return reported | stop | {"trace": thin(trace)}


def thin(trace: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    """The highest sample of each of at most TRACE_SAMPLES stretches."""
    length = max(1, -(-len(trace) // TRACE_SAMPLES))
    stretches = (trace[start : start + length] for start in range(0, len(trace), length))
    highest = (max(stretch, key=lambda sample: sample[1]) for stretch in stretches)
    return [(round(seconds, 3), round(memory, 1)) for seconds, memory in highest]


def _watch(
    worker: psutil.Popen, limits: Limits, has_child: bool
) -> tuple[list[tuple[float, float]], dict[str, Any]]:
    """Sample (clock, MB) until the worker ends or passes a limit. The dictionary says which, if any."""
    samples = []
    begun = time.monotonic()
    while worker.poll() is None:
        elapsed = time.monotonic() - begun
        moment, pause = time.time(), min(max(elapsed / 200, 0.02), 0.1)
        memory = memory_usage(worker.pid, pause, max_iterations=1, include_children=has_child)[0] or 0
        if memory > 0:
            samples.append((moment, memory))
        if memory > limits.memory_mb:
            status, reason = "out-of-memory", f"passed the limit of {limits.memory_mb:g} MB"
        elif elapsed > limits.seconds:
            status, reason = "timed-out", f"stopped at the limit of {limits.seconds:g} s"
        else:
            continue
        return samples, {"status": status, "reason": reason, "cpu_seconds": _cpu_seconds(worker)}
    return samples, {}


def _cpu_seconds(worker: psutil.Process) -> float:
    total = 0.0
    with suppress(psutil.NoSuchProcess):
        for process in (worker, *worker.children()):
            total += sum(process.cpu_times()[:2])
    return total
