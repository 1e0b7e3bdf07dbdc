"""What compiling costs: the example with an empty numba cache, and again with that cache."""

import os
import tempfile
from pathlib import Path

from benchmarks.comparison import parse_options, print_row
from benchmarks.processes import RUN, measure


def main() -> None:
    parse_options(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["NUMBA_CACHE_DIR"] = str(Path(folder, "cache"))
        first, second = (measure([*RUN, "example", "--out", out], Path(folder)) for out in "ab")
    print_row(["Run", "Seconds"], header=True)
    print_row(["first", f"{first.seconds:.1f}"])
    print_row(["second", f"{second.seconds:.1f}"])
    print_row(["compiling", f"{first.seconds - second.seconds:.1f}"])


if __name__ == "__main__":
    main()
