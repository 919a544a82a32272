"""Prints the table of docs/benchmarks.md: python -m benchmarks.run [GROUP ...]"""

import importlib
import multiprocessing
import platform
import sys

from benchmarks.measure import HEADING

GROUPS = {
    "real": ("real", "rows"),
    "values": ("beside_lark", "values"),
    "trees": ("beside_lark", "trees"),
    "graphql": ("beside_hand_written", "graphql_schema"),
    "toml": ("beside_hand_written", "toml"),
    "python": ("beside_hand_written", "python"),
    "antlr": ("beside_antlr", "antlr"),
    "abnf": ("beside_abnf", "corpus_trees"),
    "uri": ("beside_abnf", "uri_parts"),
    "abnf-scaling": ("beside_abnf", "scaling"),
    "migrated": ("migrated", "rows"),
    "start-up": ("beside_lark", "start_up"),
    "memory": ("beside_lark", "memory"),
    "scaling": ("scaling", "scaling"),
}


def print_rows(module, function):
    for row in getattr(importlib.import_module(f"benchmarks.{module}"), function)():
        print(row, flush=True)


def main(names):
    if not GROUPS.keys() >= set(names):
        sys.exit(f"the groups are {', '.join(GROUPS)}")
    print(f"Python {platform.python_version()} on {platform.machine()}\n")
    print(HEADING, flush=True)
    for name in names or GROUPS:
        # In a process of its own, the collector doesn't meet what other groups left.
        process = multiprocessing.Process(target=print_rows, args=GROUPS[name])
        process.start()
        process.join()
        if process.exitcode:
            sys.exit(1)


if __name__ == "__main__":
    main(sys.argv[1:])
