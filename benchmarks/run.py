"""Prints the table of docs/benchmarks.md: python -m benchmarks.run [GROUP ...]"""

import platform
import sys

from benchmarks import beside_antlr, beside_hand_written, beside_lark, scaling

GROUPS = {
    "values": beside_lark.values,
    "trees": beside_lark.trees,
    "graphql": beside_hand_written.graphql_schema,
    "toml": beside_hand_written.toml,
    "python": beside_hand_written.python,
    "antlr": beside_antlr.antlr,
    "start-up": beside_lark.start_up,
    "memory": beside_lark.memory,
    "scaling": scaling.scaling,
}


def main(names):
    if not GROUPS.keys() >= set(names):
        sys.exit(f"the groups are {', '.join(GROUPS)}")
    print(f"Python {platform.python_version()} on {platform.machine()}\n")
    print("| Work | Beside | descant | Peer | Ratio |\n|---|---|---|---|---|")
    for name in names or GROUPS:
        for row in GROUPS[name]():
            print(row, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
