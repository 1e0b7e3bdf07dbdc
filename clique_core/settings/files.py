"""The files that a config names: where they are, and whether they have changed."""

import difflib
import hashlib
import os
import re
from collections.abc import Sequence
from pathlib import Path

from clique_core.errors import InputError, SettingsError


def locate(text: str, folders: Sequence[Path], what: str) -> Path:
    """The readable file that this path means, in the first of the folders or else in a later one.

    `what` says where the path was given, for messages.
    """
    path = Path(os.path.expanduser(text))
    candidates = list(dict.fromkeys(Path(os.path.abspath(folder / path)) for folder in folders))
    found = [candidate for candidate in candidates if os.path.exists(candidate)]
    if not found and "\\" in text:
        return locate(text.replace("\\", "/"), folders, what)
    if not found:
        raise InputError(f"{what} names {text}, which does not exist. {_remedy(candidates)}")
    if not all(other.samefile(found[0]) for other in found):
        raise SettingsError(
            f"{what} names {text}, which may be {found[0]} or {found[-1]}. Write the whole path."
        )
    if not found[0].is_file():
        raise InputError(f"{what} names {text}, which is not a regular file. Name a saved file.")
    if not os.access(found[0], os.R_OK):
        raise InputError(f"{what} names {text}, which you may not read. Check its permissions.")
    return found[0]


def checksum(path: str | Path) -> str:
    """The SHA-256 of the file as it is stored."""
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _remedy(candidates: list[Path]) -> str:
    if re.fullmatch(r"G[A-Z]{2} ?[0-9]+", candidates[0].name, re.IGNORECASE):
        return "Of GEO's accessions, a series (GSE3167) or a DataSet (GDS507) can be a source."
    for candidate in candidates:
        try:
            close = difflib.get_close_matches(candidate.name, os.listdir(candidate.parent), 1, 0.75)
        except (OSError, ValueError):
            continue
        if close:
            return f"Did you mean {candidate.with_name(close[0])}?"
    return f"Check the path: there is no {' and no '.join(map(str, candidates))}."
