"""`experiment=bsr` over several geologies and noises, with and without a BSR, and its wall time."""

import tempfile

import pandas as pd

from benchmarks.harness import measure_study, report
from runners import run_study

SEEDS = range(8)
NOTHING = "model.hydrate_saturation=0", "fluids.gas.sg=0"
# A soft and a hard bed, each across the seafloor's dip and then parallel to it.
DECOYS = [(change, dip) for change in (0.25, -0.25) for dip in (-2.5, 1.5)]


def _run(*overrides: str) -> tuple[pd.Series, dict[str, pd.DataFrame]]:
    with tempfile.TemporaryDirectory() as folder:
        tables = dict(
            run_study("experiment=bsr", "report.enabled=false", *overrides, f"hydra.run.dir={folder}")
        )
    return tables["metrics"].set_index("metric")["value"], tables


def main() -> None:
    runs = [_run(f"seed={seed}") for seed in SEEDS]
    found = pd.DataFrame([metrics for metrics, _ in runs])
    all_met = sum(tables["bsr_criteria"].query("event == 1")["met"].fillna(False).all() for _, tables in runs)
    report("lines with a BSR found", found["bsr_detected"].sum(), "", at_least=len(SEEDS))
    report("lines where it meets every criterion", all_met, "", at_least=len(SEEDS))
    report("worst BSR time error", found["bsr_time_error_ms"].max(), "ms", at_most=4)
    report("worst RMS velocity error", found["vrms_error_pct"].max(), "%", at_most=2)
    fits = pd.concat(tables["bsr_fit"] for _, tables in runs)
    for name in ("hydrate_saturation", "gas_saturation"):
        rows = fits[fits["quantity"] == name]
        for column in ("true", "p10", "p50", "p90"):
            report(f"mean {column} {name}", rows[column].mean(), "")
        report(f"lines whose range holds the true {name}", rows.eval("p10 <= true <= p90").sum(), "")

    decoys = [
        _run(
            *NOTHING, f"model.marker_porosity_change={change}", f"model.strata_dip_deg={dip}", f"seed={seed}"
        )
        for seed, (change, dip) in enumerate(2 * DECOYS)
    ]
    faintest = min(-tables["bsr_events"].groupby("event")["amplitude"].median().min() for _, tables in decoys)
    report("faintest decoy trough, as a reflection coefficient", faintest, "")
    report(f"false BSRs in {len(decoys)} lines", sum(m["bsr_detected"] for m, _ in decoys), "", at_most=0)
    report("experiment=bsr, with its report", measure_study("experiment=bsr").seconds, "s", at_most=60)


if __name__ == "__main__":
    main()
