"""The examples in the docs run as they stand."""

import pytest

from support import examples, run_python


@pytest.mark.parametrize("example", examples("README.md") + examples("docs/python.md"), ids=lambda _: "example")
def test_an_example_runs(example, tmp_path):
    run_python(example, cwd=tmp_path)
