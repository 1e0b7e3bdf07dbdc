"""Where the files that ship beside the library are."""

from pathlib import Path


def bundled(*parts: str) -> Path:
    """A path below the project's root, such as ``bundled("reports")``.

    A wheel holds the Snakefile and its folders in ``_bundle``; a checkout has them one level up.
    """
    package = Path(__file__).resolve().parent
    root = package / "_bundle"
    return (root if root.is_dir() else package.parent).joinpath(*parts)
