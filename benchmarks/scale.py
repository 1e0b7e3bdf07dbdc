"""Time and peak memory of the whole pipeline as the probes and the samples grow."""

import argparse
import csv
import json
import shutil
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np

from benchmarks.processes import RUN, measure
from clique_core.network.options import MAX_EDGES

SIZES = "6000x50 20000x50 60000x50 6000x250 6000x1000 20000x1000 60000x1000"
#: Of each block of probes, the first `MODULE` follow one profile and the rest are noise.
BLOCK, MODULE = 500, 100
THRESHOLD = "0.7"


def write_planted(path: Path, probes: int, samples: int) -> None:
    """A block at a time, so that this process stays smaller than those that it measures."""
    generator = np.random.default_rng(0)
    row_format = "P%d" + "\t%.3f" * samples + "\n"
    with path.open("w") as file:
        file.write("\t".join(["probe", *(f"S{j}" for j in range(samples))]) + "\n")
        for start in range(0, probes, BLOCK):
            values = generator.normal(size=(BLOCK, samples))
            loading = generator.uniform(0.75, 0.95, size=(MODULE, 1))
            values[:MODULE] *= np.sqrt(1 - loading**2)
            values[:MODULE] += loading * generator.normal(size=samples)
            for number, row in enumerate((8 + values)[: probes - start].tolist(), start):
                file.write(row_format % (number, *row))


def recovered(table: Path) -> int:
    """The planted modules that a found one matches with a Jaccard index of 0.8 or more."""
    with table.open() as file:
        members = [(r["module"], int(r["probe"][1:])) for r in csv.DictReader(file, delimiter="\t")]
    sizes = Counter(module for module, _ in members)
    shared = Counter(
        (module, probe // BLOCK) for module, probe in members if probe % BLOCK < MODULE
    )
    return sum(n / (sizes[module] + MODULE - n) >= 0.8 for (module, _), n in shared.items())


def benchmark(folder: Path, probes: int, samples: int, cores: int) -> str:
    """One row: a whole run, and then the refusal of a threshold that gives far too many edges."""
    shutil.rmtree(folder / "results", ignore_errors=True)
    write_planted(folder / "planted.tsv", probes, samples)
    command = [*RUN, "planted.tsv", "--cores", str(cores)]
    run = measure([*command, "--threshold", THRESHOLD], folder)
    results = folder / "results" / "planted"
    edges = json.loads((results / f"r{THRESHOLD}" / "maximum.json").read_text())["edges"]
    found = recovered(results / "modules.tsv")
    refusal = "fits"
    if probes**2 / 5 > MAX_EDGES:  # more than two fifths of all pairs reach 0.001
        refused = measure([*command, "--threshold", "0.001"], folder, status=1)
        refusal = f"{refused.seconds:.1f}" if "max_edges" in refused.output else "another error"
    cells = [f"{probes:,}", f"{samples:,}", f"{edges:,}", f"{found} of {-(-probes // BLOCK)}"]
    cells += [f"{run.seconds:.1f}", f"{1e12 * run.seconds / (probes**2 * samples):,.0f}"]
    return f"| {' | '.join(cells)} | {run.megabytes:,.0f} | {refusal} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", nargs="*", default=SIZES.split(), metavar="PROBESxSAMPLES")
    parser.add_argument("--cores", type=int, default=2)
    arguments = parser.parse_args()
    print(
        f"| Probes | Samples | Edges at {THRESHOLD} | Modules recovered | Seconds "
        "| Picoseconds per probe² and sample | Peak MB | Seconds to refuse 0.001 |"
    )
    print("|---:" * 8 + "|")
    with tempfile.TemporaryDirectory() as folder:
        benchmark(Path(folder), 2 * BLOCK, 50, arguments.cores)  # compiles the kernels
        for size in arguments.sizes:
            probes, samples = map(int, size.split("x"))
            print(benchmark(Path(folder), probes, samples, arguments.cores), flush=True)


if __name__ == "__main__":
    main()
