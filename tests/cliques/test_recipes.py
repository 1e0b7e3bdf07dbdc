import re
from pathlib import Path

import pytest

DOCS = Path(__file__).resolve().parents[2] / "docs"


@pytest.mark.parametrize("page", ["recipes.md", "weighted.md"])
def test_the_examples_give_the_answers_that_they_state(page):
    code = "\n".join(re.findall(r"```python\n(.*?)```", (DOCS / page).read_text("utf-8"), re.S))
    assert "assert " in code
    exec(compile(code, page, "exec"), {})
