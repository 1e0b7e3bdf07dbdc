"""The wall time and peak memory of whole commands."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

RUN = [sys.executable, "-m", "clique_core", "run"]


class Usage(NamedTuple):
    seconds: float
    #: The most that any one process of the command held. Linux counts the caller's own peak too.
    megabytes: float
    output: str


def measure(command: Sequence[str], folder: Path, *, status: int = 0) -> Usage:
    """Run the command in the folder. Any other exit status than `status` ends the benchmark."""
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as log:
        started = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=subprocess.STDOUT)
        _, ending, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(ending)
        log.seek(0)
        output = log.read()
    if process.returncode != status:
        sys.exit(f"{' '.join(command)} ended with status {process.returncode}:\n{output}")
    return Usage(seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6, output)
