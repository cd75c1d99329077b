"""The examples in the docs run as they stand."""

import re
from pathlib import Path

import pytest

from support import run_python

ROOT = Path(__file__).parents[2]


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("example", examples("README.md") + examples("docs/python.md"), ids=lambda _: "example")
def test_an_example_runs(example, tmp_path):
    run_python(example, cwd=tmp_path)
