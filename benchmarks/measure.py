"""Timing two ways of doing one job, in turns, so that both meet the same machine."""

import gc
import os
import resource
import subprocess
import sys
import time
import tracemalloc
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parent.parent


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
        return f"| {self.work} | {self.beside} | {figures} | {self.ratio:.1f}× |"


def corpus():
    folder = os.environ.get("DESCANT_CORPUS")
    if not folder:
        sys.exit("set DESCANT_CORPUS to the outside test data; see docs/development.md")
    return Path(folder)


def same(work, ours, theirs):
    if ours != theirs:
        sys.exit(f"{work}: the two sides give different results")


def cpu_ms(job):
    """Processor time, in this process and those it starts. Collection stays on."""

    def now():
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    gc.collect()
    began = now()
    result = job()
    spent = now() - began
    del result
    return spent * 1000


def race(work, beside, ours, peer, rounds=7):
    times = [(cpu_ms(ours), cpu_ms(peer)) for _ in range(rounds)]
    return Row(work, beside, *map(min, zip(*times, strict=True)))


def peak_megabytes(job):
    gc.collect()
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def fresh_process(folder, script, *arguments):
    """A job that runs the script in a new interpreter and gives its output."""
    command = [sys.executable, "-c", script, *map(str, arguments)]
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}

    def job():
        return subprocess.check_output(command, cwd=folder, env=environment)

    return job
