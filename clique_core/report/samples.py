"""What the page shows about samples: traits, distributions and principal components."""

import math
import re
from collections import Counter

import numpy as np

from clique_core.arrays import Floats
from clique_core.report import limits
from clique_core.report.results import Dataset, Record
from clique_core.text import parse_number

_QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
_COMPONENTS = 4
_BLOCK_ROWS = 256
_NUMBER = re.compile(r"[-+\N{MINUS SIGN}]?[0-9]*[.,]?[0-9]+([eE][-+]?[0-9]+)?")


def describe_samples(dataset: Dataset, values: Floats) -> Record:
    traits = _traits(dataset)
    return {
        "names": dataset.samples.iloc[:, 0].tolist(),
        "traits": traits[: limits.TRAITS],
        "omitted_traits": len(traits[limits.TRAITS :]),
        "has_gaps": bool(np.isnan(values.min())),
        "distribution": _distribution(values),
        "pca": principal_components(values),
    }


def principal_components(values: Floats) -> Record:
    """The samples' scores on the first components of the most variable probes.

    Probes are centred, not scaled, and a missing value stands at its probe's mean. The work is
    one eigendecomposition of the samples' Gram matrix.
    """
    blocks = range(0, len(values), _BLOCK_ROWS)
    spread = np.concatenate([_sums_of_squares(values[at : at + _BLOCK_ROWS]) for at in blocks])
    rows = _centred(values[np.argsort(-spread, kind="stable")[: limits.PCA_PROBES]])
    gram = rows.T @ rows
    variances, vectors = np.linalg.eigh(gram)
    variances = variances[::-1][:_COMPONENTS].clip(min=0)
    scores = vectors.T[::-1][:_COMPONENTS] * np.sqrt(variances)[:, None]
    # An eigenvector's sign is arbitrary; fixing it keeps the page the same on every machine.
    scores *= np.sign([score[np.abs(score).argmax()] for score in scores])[:, None]
    return {
        "probes": len(rows),
        "shares": np.round(variances / np.trace(gram), 4).tolist(),
        "scores": _rounded(scores),
    }


def _centred(rows: Floats) -> Floats:
    means = rows.mean(axis=1, keepdims=True)
    if not np.isnan(means).any():
        return rows - means
    return np.nan_to_num(rows - np.nanmean(rows, axis=1, keepdims=True), copy=False)


def _sums_of_squares(rows: Floats) -> Floats:
    centred = _centred(rows)
    return np.einsum("ij,ij->i", centred, centred)


def _distribution(values: Floats) -> Record:
    rows = values[:: math.ceil(values.size / limits.QUANTILE_CELLS)]
    ordered = np.sort(rows.T, axis=1)
    # Missing values sort last. A sample with no value at all gets NaN from place 0.
    last = ((~np.isnan(ordered)).sum(axis=1) - 1).clip(min=0)
    places = np.rint(np.outer(_QUANTILES, last)).astype(np.int64)
    quantiles = ordered[np.arange(len(ordered)), places]
    return {"probes": len(rows), "quantiles": _rounded(quantiles)}


def _rounded(rows: Floats) -> list[list[float | None]]:
    return [[None if math.isnan(x) else float(f"{x:.4g}") for x in row] for row in rows.tolist()]


def _traits(dataset: Dataset) -> list[Record]:
    """The traits that can colour a plot, those with the strongest association first."""
    tested = dataset.modules.traits.drop_duplicates("trait")
    kinds = dict(zip(tested["trait"], tested["kind"], strict=True))
    names = [*kinds, *(name for name in dataset.samples.columns[1:] if name not in kinds)]
    traits = [_trait(name, dataset.samples[name].tolist(), kinds.get(name)) for name in names]
    return [trait for trait in traits if trait]


def _trait(name: str, cells: list[str], tested_as: str | None) -> Record | None:
    """A number or a place in `groups` for each sample; None for identifiers and constants."""
    cells = [cell.strip() for cell in cells]
    sizes = Counter(filter(None, cells))
    all_numbers = len(sizes) > 2 and all(map(_NUMBER.fullmatch, sizes))
    if tested_as == "numeric" or (tested_as is None and all_numbers):
        return {"name": name, "groups": None, "values": [_amount(cell) for cell in cells]}
    if tested_as is None and len(sizes) in (1, sizes.total()):
        return None
    groups = sorted(group for group, _ in sizes.most_common(limits.GROUPS_PER_TRAIT))
    places = {group: place for place, group in enumerate(groups)}
    values = [places.get(cell, len(groups)) if cell else None for cell in cells]
    if len(sizes) > len(groups):
        groups.append("(smaller groups)")
    return {"name": name, "groups": groups, "values": values}


def _amount(cell: str) -> float | None:
    """The number that the cell starts with: a unit may follow, as in "54 years"."""
    match = _NUMBER.match(cell)
    number = parse_number(match[0]) if match else None
    return number if number is not None and math.isfinite(number) else None
