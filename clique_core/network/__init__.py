"""Correlations, thresholds and the graphs that they give.

Names load on first use, so that reading a setting does not pay for importing numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from clique_core.network.options import Correlation

if TYPE_CHECKING:
    from clique_core.network.correlator import Correlator, correlation_graphs
    from clique_core.network.significance import p_of_r, r_of_p
    from clique_core.network.thresholds import parse_threshold

__all__ = ["Correlation", "Correlator", "correlation_graphs", "p_of_r", "parse_threshold", "r_of_p"]

_HOMES = {
    "Correlator": "correlator",
    "correlation_graphs": "correlator",
    "p_of_r": "significance",
    "r_of_p": "significance",
    "parse_threshold": "thresholds",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
