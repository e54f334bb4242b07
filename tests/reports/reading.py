"""What a reader sees in a report."""

import html
import re


def page_of(folder):
    return (folder / "report.html").read_text(encoding="utf-8")


def plain(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def part(folder, name):
    """The text of the element with this id."""
    found = re.search(rf'<(\w+) id="{name}">(.*?)</\1>', page_of(folder), re.DOTALL)
    return plain(found[2]) if found else ""


def table(folder, caption):
    """Its rows of cells, with the heading first."""
    page = page_of(folder)
    rows = page[page.index(f'<p class="caption">{html.escape(caption)}') :].partition("</table>")[0]
    return [
        [plain(cell) for cell in re.findall(r"<t[hd][ >].*?</t[hd]>", row)] for row in rows.split("<tr>")[1:]
    ]
