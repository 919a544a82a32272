"""The projects of `make migrations`, each beside itself as published.

    python -m benchmarks.migrated [NAME ...]

A project's WORKLOAD is a script that defines `parse_all`. It may also define `load_all`,
which does all that the project's users ask for, of which parsing is a part.
"""

import json
import sys

from benchmarks.measure import HEADING, Row
from tests.migrations.run import PROJECTS, both_copies, project_named

PROCESSES = 3
JOBS = {"parse_all": "parsing", "load_all": "parsing and its own code"}

# Prints the processor time of each job: of its first run, and of the best of the next.
TIMER = """
import gc, json, time

def cpu_ms(job):
    gc.collect()
    began = time.process_time()
    job()
    return (time.process_time() - began) * 1000

def best_ms(job):
    times = [cpu_ms(job)]
    while len(times) < 10 and sum(times) < 1000:
        times.append(cpu_ms(job))
    return min(times)

times = {"parsing, the first time": cpu_ms(parse_all)}
times.update({work: best_ms(globals()[job]) for job, work in JOBS.items() if job in globals()})
print(json.dumps(times))
"""


def rows(names=PROJECTS):
    for name in names:
        project = project_named(name)
        script = f"{project.WORKLOAD}\nJOBS = {JOBS!r}\n{TIMER}"
        ours, theirs = [], []
        with both_copies(project) as (before, after):
            for _ in range(PROCESSES):
                ours.append(json.loads(after.python("-c", script).stdout))
                theirs.append(json.loads(before.python("-c", script).stdout))
        for work in ours[0]:
            best = (min(times[work] for times in side) for side in (ours, theirs))
            yield Row(f"`{name}`: {work}", "As published", *best)


if __name__ == "__main__":
    print(HEADING)
    for row in rows(sys.argv[1:] or PROJECTS):
        print(row, flush=True)
