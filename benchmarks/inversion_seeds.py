"""Both carbonate experiments over ten seeds, each a different geology and noise: the worst of each score."""

import tempfile

import pandas as pd

from benchmarks.harness import report
from runners import run_study

SEEDS = range(10)
UNSCORED = "report.enabled=false", "study.tie.chance_trials=0", "study.blind_wells=0", "study.volumes=[]"
HIDDEN = {"gas_carbonate": (0, 0), "tight_carbonate": (36, 12)}


def metrics(experiment, seed):
    with tempfile.TemporaryDirectory() as folder:
        tables = run_study(f"experiment={experiment}", f"seed={seed}", *UNSCORED, f"hydra.run.dir={folder}")
        worst_shift = (tables["ties"]["shift_ms"] - HIDDEN[experiment][1]).abs().max()
        return dict(tables["metrics"][["metric", "value"]].to_numpy()) | {"shift_error_ms": worst_shift}


def main():
    for experiment, (phase_deg, _) in HIDDEN.items():
        runs = pd.DataFrame([metrics(experiment, seed) for seed in SEEDS])
        scores = [
            ("Zp error over the starting model's", runs.zp_error_pct / runs.zp_start_error_pct, None, 0.6),
            ("Zs error over the starting model's", runs.zs_error_pct / runs.zs_start_error_pct, None, 0.75),
            ("seismic correlation", runs.seismic_correlation, 0.94, None),
            ("coverage of the 90% intervals", runs.interval_coverage, 0.85, 0.95),
            ("coverage in the reservoir interval", runs.zone_interval_coverage, None, None),
            ("target overlap", runs.target_iou, 0.7, None),
            ("phase error in degrees", (runs.tie_phase_deg - phase_deg).abs(), None, 5),
            ("shift error in ms", runs.shift_error_ms, None, 2),
        ]
        if experiment == "gas_carbonate":
            lame, shear = (
                runs[f"target_{name}_rho_gpa_g_cc"] / runs[f"cap_{name}_rho_gpa_g_cc"]
                for name in ("lambda", "mu")
            )
            scores += [
                ("intercept", runs.target_intercept, None, -0.02),
                ("gradient", runs.target_gradient, None, 0),
                ("λρ over the seal's", lame, None, 1),
                ("μρ over the seal's", shear, 1, None),
            ]
        for name, values, least, most in scores:
            report(f"{experiment}: {name}, lowest", values.min(skipna=False), "", at_least=least)
            report(f"{experiment}: {name}, highest", values.max(skipna=False), "", at_most=most)


if __name__ == "__main__":
    main()
