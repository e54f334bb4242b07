import shutil

import pandas as pd
import pytest

NAMES = ["<script>alert(1)</script>", "$x_$", "=1+1", "../../up", "_under"]


pytestmark = pytest.mark.in_full


@pytest.fixture(scope="module")
def odd_run(tmp_path_factory):
    from runners import run_study

    folder = tmp_path_factory.mktemp("odd")
    scenarios = "".join(f"  '{name}': {{sg: {0.1 * (i + 1):.1f}}}\n" for i, name in enumerate(NAMES))
    (folder / "study.yaml").write_text(f"fluids:\n  oil: null\n  gas: null\n{scenarios}")
    small = "sensitivity.samples=16", "discrimination.samples=64", "report.dpi=50"
    return run_study(folder / "study.yaml", *small, "export=csv", f"hydra.run.dir={folder / 'a' / 'b'}")


def test_names_stay_text_in_tables_exports_and_figures(odd_run):
    assert list(odd_run["avo"]["fluid"]) == ["brine", *NAMES]
    exported = pd.read_csv(odd_run.folder / "tables" / "avo.csv")
    assert list(exported["fluid"]) == ["brine", *(name.replace("=", "'=") for name in NAMES)]
    assert list(exported["gradient"]) == pytest.approx(list(odd_run["avo"]["gradient"]), rel=1e-14)
    legend = (odd_run.folder / "figures" / "clouds.svg").read_text(encoding="utf-8")
    assert [name for name in NAMES[1:] if name not in legend] == []
    top = odd_run.folder.parents[1]
    assert [
        path.name for path in top.rglob("*") if path.is_file() and odd_run.folder not in path.parents
    ] == ["study.yaml"]


def test_a_report_loads_in_a_browser_with_no_errors_and_no_network(odd_run, browse, tmp_path):
    page = browse(shutil.copy(odd_run.folder / "report.html", tmp_path / "alone.html"))
    widths = page.eval_on_selector_all("img", "images => images.map(image => image.naturalWidth)")
    assert len(widths) >= 8
    assert min(widths) > 0
    assert page.locator("script").count() == 0
    assert [name for name in NAMES if name not in page.inner_text("#findings")] == []
    links = page.eval_on_selector_all(
        "a[href^='./']", "links => links.map(link => link.getAttribute('href'))"
    )
    assert {link.rpartition(".")[2] for link in links} == {"png", "svg", "html"}
    assert [link for link in links if not (odd_run.folder / link).is_file()] == []
    # The width of an A4 page within its margins.
    page.set_viewport_size({"width": 672, "height": 1000})
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") <= 672


def test_findings_follow_the_numbers(study):
    def report(*overrides):
        small = "report.enabled=true", "report.dpi=50", "sensitivity=sobol", "discrimination.samples=256"
        folder = study(*small, "sensitivity.outputs=[intercept]", *overrides).folder
        return (folder / "report.html").read_text(encoding="utf-8")

    factors = "sensitivity.factors=[{{key: model.clay, low: 0, high: {}}}, "
    factors += "{{key: model.porosity, low: 0.18, high: {}}}]"
    clear = report(factors.format(0.2, 0.181), "sensitivity.samples=256")
    assert "gas can be told from brine" in clear
    assert "driven most by clay with brine" in clear
    assert "not settled" not in clear
    murky = report(factors.format(0.1, 0.195), "sensitivity.samples=4", "discrimination.snr=0.05")
    assert "gas cannot reliably be told from brine" in murky
    assert "not settled" in murky
