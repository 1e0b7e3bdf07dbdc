"""Self-contained HTML pages, made from a run's result files alone."""

from clique_core.report.index import write_index
from clique_core.report.report import write_report

__all__ = ["write_index", "write_report"]
