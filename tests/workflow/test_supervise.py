import os
import subprocess
import sys

import pytest

from qttfem.study import limits as backstop
from qttfem.study.limits import Limits
from qttfem.study.supervise import TRACE_SAMPLES, supervise, thin

START = "import os, time; from qttfem.processes import meter; meter.read_request(); meter.report_start(a=1)\n"


def run(code, **limits):
    return supervise([sys.executable, "-c", START + code], {}, Limits(**limits), os.environ)


def test_the_peak_is_the_workers_own_and_can_be_restarted():
    ballast = b"x" * 2**28
    row = run(
        "meter.report(fresh=meter.memory_mb('VmHWM'))\n"
        "block = b'x' * 2**27; del block\n"
        "meter.report(peak=meter.memory_mb('VmHWM')); meter.forget_peak()\n"
        "meter.report(after=meter.memory_mb('VmHWM'))"
    )
    assert row["fresh"] < len(ballast) / 2**20
    assert row["peak"] - row["fresh"] == pytest.approx(128, abs=5)
    assert row["after"] == pytest.approx(row["fresh"], abs=5)


@pytest.mark.parametrize("code", ["while True: pass", "if os.fork(): os.wait()\nwhile True: pass"])
def test_the_time_limit_counts_the_work_of_the_worker_and_its_children(code):
    row = run(code, seconds=0.3)
    assert (row["status"], row["reason"]) == ("timed-out", "stopped at the limit of 0.3 s")


def test_waiting_counts_only_towards_the_backstop(monkeypatch):
    assert "status" not in run("time.sleep(0.6)", seconds=0.4)
    monkeypatch.setattr(backstop, "BACKSTOP_SECONDS", 0)
    monkeypatch.setattr(backstop, "BACKSTOP_FACTOR", 0.01)
    assert "by the clock" in run("time.sleep(600)", seconds=20)["reason"]


def test_a_worker_past_its_memory_limit_is_stopped_and_keeps_its_reports():
    row = run("block = b'x' * 2**28; time.sleep(600)", memory_mb=200, seconds=60)
    assert (row["status"], row["a"]) == ("out-of-memory", 1)
    assert max(memory for _, memory in row["trace"]) > 200


def test_a_worker_that_the_kernel_kills_is_out_of_memory():
    assert run("os.kill(os.getpid(), 9)")["status"] == "out-of-memory"


@pytest.mark.parametrize("code", ["1 / 0", "os.kill(os.getpid(), 15)"])
def test_a_fault_or_an_interruption_is_no_result(code):
    with pytest.raises(subprocess.CalledProcessError):
        run(code)


def test_thinning_keeps_the_peak():
    trace = [(step / 10, 900.0 if step == 437 else 50.0) for step in range(1000)]
    assert len(thin(trace)) <= TRACE_SAMPLES
    assert (43.7, 900.0) in thin(trace)
    assert thin([(0, 200.004)])[0][1] > 200
