import pytest

from clique_core.expression import ReadOptions, read_expression


@pytest.fixture
def write(tmp_path):
    """Writes text or bytes to a file whose name says nothing of its format."""

    def write(content, name="input"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def read(write):
    def read(content, **options):
        for name in {"samples", "annotation"} & set(options):
            options[name] = write(options[name], name)
        return read_expression(write(content), ReadOptions(**options))

    return read
