"""`python -m qttfem.study.watch COMMAND...` runs Snakemake behind one line of progress.

Off a terminal it only runs the command. On one, the detail goes to a log, and only errors are shown.
"""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from qttfem.study.forecast import PLAN_VARIABLE, Forecast

LOGS = Path(".snakemake/log")
REFRESH_SECONDS = 0.5
ERROR_LINES = 60
_CLEAR = "\r\x1b[K"


@dataclass
class Progress:
    plan: Path
    forecast: Forecast = field(default_factory=Forecast)
    running: dict[str, str] = field(default_factory=dict)
    """Points by job number."""
    done: int = 0
    total: int = 0
    planned: bool = False

    def read(self, line: str, now: float) -> None:
        """Take in a line of Snakemake's output."""
        if not self.planned:
            with suppress(OSError, ValueError):
                self.forecast, self.planned = Forecast(**json.loads(self.plan.read_text())), True
        if found := re.match(r"Job (\d+): Measuring (.*)", line):
            self.running[found[1]] = found[2]
            self.forecast.started[found[2]] = now
        elif (found := re.match(r"Finished jobid: (\d+)", line)) and found[1] in self.running:
            self.forecast.finish(self.running.pop(found[1]), now)
        elif found := re.match(r"(\d+) of \d+ steps", line):
            self.done = int(found[1])
        elif found := re.match(r"total +(\d+)$", line):
            self.total = int(found[1])

    def line(self, now: float) -> str:
        if not self.total:
            return "Planning the study"
        left = self.forecast.seconds_left(self.total - self.done, now) if self.planned else None
        parts = [f"{self.done} of {self.total} jobs"]
        parts.append("time left not yet known" if left is None else f"about {_duration(left)} left")
        return " · ".join([*parts, *list(self.running.values())[:1]])


def watch(command: list[str]) -> int:
    LOGS.mkdir(parents=True, exist_ok=True)
    log, begun = LOGS / f"{time.strftime('%Y-%m-%dT%H%M%S')}.{os.getpid()}.make.log", time.monotonic()
    with tempfile.TemporaryDirectory() as folder, log.open("wb") as output, log.open("rb") as written:
        progress, unread = Progress(Path(folder, "plan.json")), b""
        environment = os.environ | {PLAN_VARIABLE: str(progress.plan)}
        child = subprocess.Popen(command, stdout=output, stderr=subprocess.STDOUT, env=environment)
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Snakemake gets Ctrl-C too, and ends its jobs first.
        signal.signal(signal.SIGTERM, lambda *_: child.terminate())
        while child.poll() is None:
            *lines, unread = (unread + written.read()).split(b"\n")
            for line in lines:
                progress.read(line.decode(errors="replace"), time.monotonic())
            width = shutil.get_terminal_size().columns - 1
            print(_CLEAR + progress.line(time.monotonic())[:width], end="", flush=True)
            with suppress(subprocess.TimeoutExpired):
                child.wait(REFRESH_SECONDS)
    text = log.read_text(errors="replace")
    print(_CLEAR + (_errors(text) if child.returncode else _closing_words(text)))
    ending = "Stopped" if child.returncode else "Finished"
    print(f"{ending} after {_duration(time.monotonic() - begun)}. The detail is in {log}.")
    return child.returncode


def _closing_words(text: str) -> str:
    return "\n".join(re.findall(r"(?m)^(?:The tables and the report|Nothing to be done).*", text)[-1:])


def _errors(text: str) -> str:
    first = re.search(r"(?m)^\w*(Error|Exception)\b", text)
    if not first and "Terminating processes on user request" in text:
        return "Interrupted. The same command resumes."
    lines = text[first.start() :].splitlines()[:ERROR_LINES] if first else text.splitlines()[-ERROR_LINES:]
    return "\n".join(lines)


def _duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


if __name__ == "__main__":
    if not sys.stdout.isatty():
        os.execvp(sys.argv[1], sys.argv[1:])
    sys.exit(watch(sys.argv[1:]))
