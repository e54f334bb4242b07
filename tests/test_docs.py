import contextlib
import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest
import yaml

from runners import load_run
from runners._app.cli import main

ROOT = Path(__file__).resolve().parents[1]
README, INSTALL = ROOT / "README.md", ROOT / "docs" / "install.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]
QUICK = "sensitivity=none", "discrimination.enabled=false", "report.enabled=false"


def links(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    return {(page.parent / target).resolve() for target in targets}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    assert [target for target in links(page) if not target.exists()] == []


def test_the_readme_lists_every_page():
    assert set(PAGES[1:]) <= links(PAGES[0])


def commands(page):
    text = page.read_text(encoding="utf-8").replace("\\\n", "")
    return [shlex.split(line, comments=True) for line in re.findall(r"^    (\S.*)", text, re.MULTILINE)]


FIRST_COMMANDS = {shlex.join(words): words for page in (README, INSTALL) for words in commands(page)}


@pytest.mark.parametrize("command", FIRST_COMMANDS)
def test_each_first_command_runs(command, study, tmp_path, monkeypatch, capsys):
    program, *arguments = FIRST_COMMANDS[command]
    if program != "avostudy":
        # A test cannot start the tests, or install the package that it runs in. CI does both.
        script, line = ("check-install", "pip install") if program == "pip" else ("run", command)
        assert line in (ROOT / ".ci" / script).read_text(encoding="utf-8")
        return
    monkeypatch.chdir(tmp_path)
    if "--help" in arguments:
        with contextlib.suppress(SystemExit):
            main(arguments)
        assert "experiment" in capsys.readouterr().out
        return
    if "model.path=my_well.las" in arguments:
        shutil.copy(study("model=well", "model.margin_m=20").folder / "example_well.las", "my_well.las")
    smaller = ["study.steps=21"] if "experiment=wedge" in arguments else []
    assert main([*arguments, *QUICK, *smaller]) == 0
    (folder,) = Path("multirun" if "-m" in arguments else "outputs").glob("*/*")
    assert list(load_run(folder)["avo"]["fluid"].unique()) == ["brine", "oil", "gas"]


def test_the_citation_and_the_changelog_have_this_version():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["version"]
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))["version"] == version
    assert f"\n## {version}\n" in (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")


def test_the_bibliography_has_every_source_that_a_report_cites():
    bibliography = (ROOT / "docs" / "bibliography.md").read_text(encoding="utf-8")
    cited = yaml.safe_load((ROOT / "reports" / "_methods" / "references.yaml").read_text(encoding="utf-8"))
    listed = set(re.findall(r"^- (\w+).*?\((\d{4})\)", bibliography, re.MULTILINE))
    assert [name for name in cited if (re.match(r"\w+", name)[0], name[-4:]) not in listed] == []


def test_the_index_lists_every_page():
    index = ROOT / "docs" / "index.md"
    assert set(PAGES[1:]) - {index} <= links(index)
