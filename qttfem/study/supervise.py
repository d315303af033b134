"""Running a worker in a fresh process, tracing its memory and holding it to its limits."""

import json
import math
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
from memory_profiler import memory_usage

from qttfem.processes.meter import read_reports
from qttfem.study.limits import Limits

TRACE_SAMPLES = 60
SEARCH_SECONDS = 0.25
"""How often to look for a worker's children, which means reading the list of all processes."""


def supervise(
    command: Sequence[str], request: Mapping[str, Any], limits: Limits, environment: Mapping[str, str]
) -> dict[str, Any]:
    """What the worker reported (see `meter`), and its `trace`: pairs of seconds and MB.

    Passing a limit, or being killed by the kernel, gives a `status`. Any other end but a clean one raises
    CalledProcessError.
    """
    with tempfile.TemporaryDirectory(prefix="qttfem-") as folder:
        Path(folder, "request.json").write_text(json.dumps(request))
        # What a killed worker leaves in its temporary folder goes with ours.
        variables = {**environment, "TMPDIR": folder}
        with psutil.Popen([*command, folder], env=variables, stdin=subprocess.DEVNULL) as worker:
            try:
                samples, stop = _watch(worker, limits)
            finally:
                if worker.poll() is None:
                    _kill(worker)
        reported = read_reports(Path(folder))
    if not stop and worker.returncode == -signal.SIGKILL:
        stop = {"status": "out-of-memory", "reason": "the system killed it"}
    if not stop and worker.returncode:
        raise subprocess.CalledProcessError(worker.returncode, command)

    start, end = reported.pop("start_time", math.inf), reported.pop("stop_time", math.inf)
    trace = [(moment - start, memory) for moment, memory in samples if start <= moment <= end]
    start_cpu = reported.pop("start_cpu", 0)
    if "cpu_seconds" in stop:
        stop["cpu_seconds"] = max(0, stop["cpu_seconds"] - start_cpu)
    if stop and trace:
        stop |= {"wall_seconds": trace[-1][0], "peak_mb": max(memory for _, memory in trace)}
    return reported | stop | {"trace": thin(trace)}


def thin(trace: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    """The highest sample of each of at most TRACE_SAMPLES stretches.

    Memory is rounded up, so that a sample which passed a limit is still above it.
    """
    length = max(1, math.ceil(len(trace) / TRACE_SAMPLES))
    stretches = (trace[start : start + length] for start in range(0, len(trace), length))
    highest = (max(stretch, key=lambda sample: sample[1]) for stretch in stretches)
    return [(round(seconds, 3), math.ceil(10 * memory) / 10) for seconds, memory in highest]


def _watch(worker: psutil.Popen, limits: Limits) -> tuple[list[tuple[float, float]], dict[str, Any]]:
    """Sample (clock, MB) until the worker ends or passes a limit. The dictionary says which, if any."""
    samples, children = [], []
    begun, last_search = time.monotonic(), 0.0
    while worker.poll() is None:
        elapsed = time.monotonic() - begun
        if elapsed > last_search + SEARCH_SECONDS:
            children, last_search = _children(worker), elapsed
        moment, pause = time.time(), min(max(elapsed / 200, 0.02), 0.1)
        memory = max(0, memory_usage(worker.pid, pause, max_iterations=1)[0] or 0)
        memory += _total(children, lambda child: child.memory_info().rss / 2**20)
        cpu = _total([worker, *children], lambda process: sum(process.cpu_times()[:4]))
        if memory > 0:
            samples.append((moment, memory))
        if memory > limits.memory_mb:
            status, reason = "out-of-memory", f"passed the limit of {limits.memory_mb:g} MB"
        elif limits.spent + cpu > limits.seconds:
            status, reason = "timed-out", f"stopped at the limit of {limits.seconds:g} s"
        elif elapsed > limits.wall_seconds:
            status, reason = "timed-out", f"stopped after {elapsed:.0f} s by the clock, most of them idle"
        else:
            continue
        return samples, {"status": status, "reason": reason, "cpu_seconds": cpu}
    return samples, {}


def _children(worker: psutil.Process) -> list[psutil.Process]:
    with suppress(psutil.Error):
        return worker.children(recursive=True)
    return []


def _total(processes: Sequence[psutil.Process], amount: Callable[[psutil.Process], float]) -> float:
    total = 0.0
    for process in processes:
        with suppress(psutil.Error):
            total += amount(process)
    return total


def _kill(worker: psutil.Process) -> None:
    for process in (worker, *_children(worker)):
        with suppress(psutil.Error):
            process.kill()
