import re
import shlex
from pathlib import Path

import numpy as np

from runners import run_study

TUTORIAL = (Path(__file__).resolve().parents[3] / "docs" / "tutorial.md").read_text(encoding="utf-8")
QUICK = "sensitivity=none", "discrimination.enabled=false", "report.enabled=false"


def block(language):
    return re.search(rf"```{language}\n(.*?)```", TUTORIAL, re.DOTALL)[1]


def test_its_commands_run_and_give_the_numbers_that_it_shows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my_well.yaml").write_text(block("yaml"), encoding="utf-8")
    for command in re.findall(r"^    avostudy (.*)", TUTORIAL.replace("\\\n", ""), re.MULTILINE):
        run_study(*dict.fromkeys([*shlex.split(command), *QUICK]))
    names = {}
    exec(block("python"), names)
    shown = np.array(re.findall(r"^ +\w+ +(-?0\.\d+) +(-?0\.\d+)$", TUTORIAL, re.MULTILINE), float)
    np.testing.assert_allclose(names["results"]["avo"][["intercept", "gradient"]], shown, atol=1e-4)
