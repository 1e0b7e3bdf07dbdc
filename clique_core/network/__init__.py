"""Correlations, thresholds and the graphs that they give."""

from typing import TYPE_CHECKING, Any

from clique_core.network.auto import choose_threshold
from clique_core.network.options import Correlation, ScanOptions
from clique_core.network.significance import p_of_r, r_of_p
from clique_core.network.thresholds import parse_threshold

if TYPE_CHECKING:
    from clique_core.network.correlator import Correlator, correlation_graphs

__all__ = [
    "Correlation",
    "Correlator",
    "ScanOptions",
    "choose_threshold",
    "correlation_graphs",
    "p_of_r",
    "parse_threshold",
    "r_of_p",
]


def __getattr__(name: str) -> Any:
    """Load the correlator on first use, so that reading a setting does not import numba."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from clique_core.network import correlator

    return getattr(correlator, name)
