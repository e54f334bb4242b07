"""Makes a site of pages that are written to be read in the repository.

The lists in `index.md` become the sidebar, and links to files outside the pages lead to their built forms.
"""

import re
from pathlib import Path

from sphinx.application import Sphinx

DOCS = Path(__file__).resolve().parents[1]
MADE = DOCS / "_made"
_BUILT_FORMS = {
    r"\]\(gallery/README\.rst\)": "](_made/gallery/index.rst)",
    r"\]\(gallery/(\w+)\.py\)": r"](_made/gallery/\1.rst)",
    r"\]\(\.\./CHANGELOG\.md\)": "](_made/changelog.md)",
}


def write_page(name: str, text: str) -> None:
    """A page that has not changed keeps its date, so that Sphinx does not read it again."""
    path = MADE / name
    path.parent.mkdir(parents=True, exist_ok=True)
    if not path.exists() or path.read_text("utf-8") != text:
        path.write_text(text, "utf-8")


def toctree(entries: list[str], caption: str = "") -> str:
    options = ":hidden:\n" + (f":caption: {caption}\n" if caption else "")
    return "\n```{toctree}\n" + options + "\n" + "\n".join(entries) + "\n```\n"


def _copy_changelog(app: Sphinx) -> None:
    write_page("changelog.md", (DOCS.parent / "CHANGELOG.md").read_text("utf-8").replace("](docs/", "](../"))


def _adapt(app: Sphinx, name: str, source: list[str]) -> None:
    for link, built in _BUILT_FORMS.items():
        source[0] = re.sub(link, built, source[0])
    if name == "index":
        source[0] = _with_sidebar(source[0])


def _with_sidebar(index: str) -> str:
    """The first link of each item is an entry. A page that the index does not list yet goes under More."""
    introduction, *sections = index.split("\n## ")
    trees, listed = [], {"index"}
    for section in sections:
        links = re.findall(r"^- \[(.+?)\]\(([\w/-]+)\.(?:md|rst)\)", section, re.MULTILINE)
        listed |= {page for _, page in links}
        trees.append(toctree([f"{title} <{page}>" for title, page in links], section.splitlines()[0]))
    if others := sorted({page.stem for page in DOCS.glob("*.md")} - listed):
        trees.append(toctree(others, "More"))
    return "\n## ".join([introduction + "".join(trees), *sections])


def setup(app: Sphinx) -> dict:
    app.connect("builder-inited", _copy_changelog)
    app.connect("source-read", _adapt)
    return {"parallel_read_safe": True}
