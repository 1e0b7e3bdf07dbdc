"""What a stage tells the user beside its result."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Decision:
    """Something that was done to the data, such as the log transform, and why."""

    step: str
    text: str


@dataclass(frozen=True)
class Caution:
    """A warning: what looks wrong, and what the user can do about it."""

    message: str
    remedy: str
