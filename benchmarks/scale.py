"""One and ten million evaluations, each of three fluids, through the whole command."""

from benchmarks.harness import measure_study, report

ROWS_PER_SAMPLE = 10  # The default model's eight factors, and two


def main():
    def run(evaluations):
        lean = "report.enabled=false", "discrimination.enabled=false"
        return measure_study(f"sensitivity.samples={evaluations // ROWS_PER_SAMPLE}", *lean)

    run(100)
    start, small, large = run(100), run(10**6), run(10**7)
    report("1 million evaluations", small.seconds, "s")
    report("10 million evaluations", large.seconds, "s")
    report(
        "their ratio, less start-up",
        (large.seconds - start.seconds) / (small.seconds - start.seconds),
        "times",
    )
    report("peak memory of the larger", large.peak_mb, "MB", at_most=2000)


if __name__ == "__main__":
    main()
