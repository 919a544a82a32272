"""`descant` and `python -m descant`."""

import gc
import sys


def console() -> int:
    # Nearly all that a run allocates lives to its end, so frequent collections are waste.
    gc.set_threshold(100_000)
    from .cli import main

    return main()


if __name__ == "__main__":
    sys.exit(console())
