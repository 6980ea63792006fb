"""The examples of the manual run, and those with a prompt give what they show."""

import doctest
import re
import shutil

import pytest


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_examples(page, root, tmp_path, monkeypatch):
    shutil.copytree(root / "ontologies", tmp_path / "ontologies")
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"^```(python|pycon)\n(.*?)^```", (root / page).read_text(), re.M | re.S)
    assert blocks
    names, runner = {}, doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    for language, code in blocks:
        if language == "python":
            exec(code, names)
        else:
            test = doctest.DocTestParser().get_doctest(code, names, page, page, 0)
            assert runner.run(test, clear_globs=False).failed == 0
            names = test.globs
