import re
import runpy
from pathlib import Path

PAGE = (Path(__file__).parents[2] / "docs/python.md").read_text()


def test_the_examples_run(tmp_path, capsys):
    for number, block in enumerate(re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)):
        script = tmp_path / f"example_{number}.py"
        script.write_text(block)
        names = runpy.run_path(str(script))
    assert len(capsys.readouterr().out.splitlines()) == 3
    names["test_unparse_keeps_the_tree"]()
