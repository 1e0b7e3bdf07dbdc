"""Say when numba compiles, and let only one process at a time do it."""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from pathlib import Path

from numba.core import event

from clique_core.locks import exclusive

NOTICE = (
    "Compiling the search code for this machine. That takes up to a minute, and happens once for "
    "each kind of search."
)


@contextmanager
def watching_compilation(announce: Callable[[], None], lock: Path | None = None) -> Iterator[None]:
    """Call `announce` before the first kernel that is not in numba's cache is compiled.

    Processes that share a `lock` file take turns, so a kernel that one compiles the others load.
    """
    turns = event.install_listener("numba:compiler_lock", _Turns(lock)) if lock else nullcontext()
    with turns, event.install_listener("numba:compile", _FirstCompilation(announce)):
        yield


class _FirstCompilation(event.Listener):
    def __init__(self, announce: Callable[[], None]) -> None:
        self._announce = announce
        self._announced = False

    def on_start(self, _: event.Event) -> None:
        if not self._announced:
            self._announced = True
            self._announce()

    def on_end(self, _: event.Event) -> None:
        pass


class _Turns(event.Listener, threading.local):
    """Holds the file's lock while a thread holds numba's, under which the cache is consulted."""

    def __init__(self, lock: Path) -> None:
        self._lock = lock
        self._depth = 0
        self._held = ExitStack()

    def on_start(self, _: event.Event) -> None:
        if self._depth == 0:
            self._held.enter_context(exclusive(self._lock))
        self._depth += 1

    def on_end(self, _: event.Event) -> None:
        self._depth -= 1
        if self._depth == 0:
            self._held.close()
