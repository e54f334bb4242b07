import re
import shlex
from pathlib import Path

import numpy as np

from runners._app.cli import main

TUTORIAL = (Path(__file__).resolve().parents[3] / "docs" / "tutorial.md").read_text(encoding="utf-8")
QUICK = "sensitivity=none", "discrimination.enabled=false", "report.enabled=false"


def block(language):
    return re.search(rf"```{language}\n(.*?)```", TUTORIAL, re.DOTALL)[1]


def test_its_commands_run_and_give_the_numbers_that_it_shows(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("my_well.yaml").write_text(block("yaml"), encoding="utf-8")
    on_lines = re.findall(r"^    avostudy (.*)", TUTORIAL.replace("\\\n", ""), re.MULTILINE)
    for command in on_lines + re.findall(r"`avostudy (.*?)`", TUTORIAL):
        words = shlex.split(command)
        is_study = words[0] not in ("inspect", "init", "help")
        assert main(list(dict.fromkeys([*words, *QUICK * is_study]))) == 0, command
    zones, printed = re.findall(r"\d+\.\d+ to .*", TUTORIAL), capsys.readouterr().out
    assert zones and [zone for zone in zones if zone not in printed] == []
    names = {}
    exec(block("python"), names)
    shown = np.array(re.findall(r"^ +\w+ +(-?0\.\d+) +(-?0\.\d+)$", TUTORIAL, re.MULTILINE), float)
    np.testing.assert_allclose(names["results"]["avo"][["intercept", "gradient"]], shown, atol=1e-4)
