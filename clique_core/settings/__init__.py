"""The config: read as people save it, checked against the schema, and completed with defaults.

Snakemake imports this each time it starts, so nothing here loads pandas or numba.
"""
