"""Numba's options, in one place."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numba.extending
import numpy as np

F = TypeVar("F", bound=Callable[..., Any])

# Widens any integer within a kernel, so that a helper is compiled for one type only.
as_int = cast(Callable[[Any], int], np.int64)

# numba's type hints count the typing context among an intrinsic's arguments, which calls omit.
intrinsic: Any = numba.extending.intrinsic

_COMMON: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
# Without the runtime there is no reference counting, which otherwise costs two atomic operations
# for every array that a helper receives.
_NO_ALLOCATION: dict[str, Any] = {"_nrt": False}


def kernel(function: F) -> F:
    """Compile a function that Python calls and that may allocate arrays."""
    return cast(F, numba.njit(cache=True, **_COMMON)(function))


def hot_kernel(function: F) -> F:
    """Compile a function that Python calls and that neither allocates nor returns arrays."""
    return cast(F, numba.njit(cache=True, **_COMMON, **_NO_ALLOCATION)(function))


def helper(function: F) -> F:
    """Compile a part that only kernels call. It neither allocates nor returns arrays."""
    options: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, numba.njit(**_COMMON, **_NO_ALLOCATION, **options)(function))


def inline(function: F) -> F:
    """Like `helper`, for a few lines that LLVM must put in place of each call."""
    options: dict[str, Any] = {
        "no_cpython_wrapper": True,
        "no_cfunc_wrapper": True,
        "forceinline": True,
    }
    return cast(F, numba.njit(**_COMMON, **_NO_ALLOCATION, **options)(function))
