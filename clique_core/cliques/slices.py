"""How much a kernel does before it returns to Python, and what that counts for in a budget.

Kernels count *steps*: a word, an arc or a table cell touched, which takes about a nanosecond.
"""

SLICE = 2**21


def units(steps: int) -> int:
    """Steps in the units of `work_limit`, of which a search does about 1e8 a second."""
    return int(steps) // 8 + 1
