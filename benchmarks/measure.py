"""Timing two ways of doing one job, in turns, so that both meet the same machine."""

import gc
import os
import resource
import subprocess
import sys
import sysconfig
import time
import tracemalloc
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parent.parent
HEADING = "| Work | Beside | descant | Peer | Ratio |\n|---|---|---|---|---|"


@dataclass
class Row:
    """`ours` and `peer` are in `unit`; the ratio says how many times better ours is."""

    work: str
    beside: str
    ours: float
    peer: float
    unit: str = "ms"

    @property
    def ratio(self):
        return self.peer / self.ours

    def __str__(self):
        figures = f"{self.ours:,.1f} {self.unit} | {self.peer:,.1f} {self.unit}"
        ratio = f"{self.ratio:.2f}" if self.ratio < 2 else f"{self.ratio:.1f}"
        return f"| {self.work} | {self.beside} | {figures} | {ratio}× |"


def corpus():
    folder = os.environ.get("DESCANT_CORPUS")
    if not folder:
        sys.exit("set DESCANT_CORPUS to the outside test data; see docs/development.md")
    return Path(folder)


def same(work, ours, theirs):
    if ours != theirs:
        sys.exit(f"{work}: the two sides give different results")


def cpu_ms(job):
    """Processor time, in this process and those it starts. Collection counts."""

    def now():
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    gc.collect()
    began = now()
    result = job()
    spent = now() - began
    del result
    return spent * 1000


def race(work, beside, ours, peer, rounds=7, seconds=60):
    """The best of so many rounds, or of as many as are begun within the time."""
    times = []
    while len(times) < rounds and sum(map(sum, times)) < seconds * 1000:
        times.append((cpu_ms(ours), cpu_ms(peer)))
    return Row(work, beside, *map(min, zip(*times, strict=True)))


def growth(name, smaller, larger):
    """Collection comes in steps, and can hide how the work itself grows. So, two rows."""
    yield race(f"{name}: time", "10× the input", smaller, larger, 3)
    gc.disable()
    row = race(f"{name}: time without collection", "10× the input", smaller, larger, 3)
    gc.enable()
    yield row


def peak_megabytes(job):
    gc.collect()
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def fresh_process(folder, script, *arguments):
    """A job that runs the script in a new interpreter and gives its output.

    Without `site`, the start-up hooks of whatever else is installed aren't timed.
    """
    command = [sys.executable, "-S", "-c", script, *map(str, arguments)]
    packages = sysconfig.get_path("purelib")
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPATH": packages}

    def job():
        return subprocess.check_output(command, cwd=folder, env=environment)

    return job
