"""Keys that move together, tables of cases, and what a sweep says on the terminal."""

import re

import pytest
import xlsxwriter

from runners import InputError, load_run
from runners._app.cli import main
from runners._app.overrides import prepare_override
from runners._app.sweep_cases import read_cases
from runners._app.sweep_settings import sweep_settings
from runners._app.swept_values import job_overrides
from runners._folder.summary import _said_once, failure_lines
from runners._studies.avo.study import Avo

QUICK = "sensitivity=none", "report.enabled=false", "discrimination.enabled=false", "fluids=brine"
THICKNESS, FREQUENCY = "model.thickness_m", "wavelet.frequency_hz"


def planned(*overrides, paired=(), cases=None):
    typed = [prepare_override(text, sweeping=True) for text in overrides]
    jobs = job_overrides(typed, [], sweep_settings({"paired": list(paired)}).pairings, cases)
    return jobs._replace(overrides=[" ".join(text.lstrip("+") for text in job) for job in jobs.overrides])


def cases_of(tmp_path, text, **options):
    (tmp_path / "cases.csv").write_text(text, encoding="utf-8")
    return read_cases(sweep_settings({"cases": {"path": tmp_path / "cases.csv", **options}}).cases)


def test_paired_keys_go_first_with_first_and_cross_with_the_rest():
    jobs = planned("a.x=1,2", "seed=7,8", "b.y=range(10,30,10)", "c=0", paired=["b.y", "A.X"])
    assert (jobs.keys, jobs.paired_keys) == (["a.x", "seed", "b.y"], [["a.x", "b.y"]])
    assert jobs.overrides == [f"a.x={x} seed={seed} b.y={10 * x} c=0" for x in (1, 2) for seed in (7, 8)]
    twice = planned("a=1,2", "b=3,4", "model=wedge,layers", "d=5,6", paired=[["a", "b"], ["model.name", "d"]])
    assert twice.overrides[1:3] == ["a=1 b=3 model=layers d=6", "a=2 b=4 model=wedge d=5"]


@pytest.mark.parametrize(
    ("paired", "cause"),
    [
        (["a", "b"], "a has 2, b has 3"),
        (["a", "d"], "names d, which is not swept"),
        (["a"], "pairs nothing"),
        ([["a", "c"], ["c", "a"]], "a in two lists"),
        ([1, ["a"]], "must be a list of swept keys"),
    ],
)
def test_keys_that_cannot_go_together_are_refused(paired, cause):
    with pytest.raises(InputError, match=cause):
        planned("a=1,2", "b=1,2,3", "c=1,2", "d=1", paired=paired)


@pytest.mark.parametrize(
    "text",
    [
        "model,model.thickness_m,model.porosity\nwedge,5,0.2\nlayers,,0.005\n",
        "Of model A\n\nName;Model;model.thickness_m (m);model.porosity\na;Wedge;5;0,2\nx;layers;;0,005\n",
        ',model,model.thickness_m,model.porosity,notes\n0,wedge,5.0,20%,\n1,layers,,0.5%,"why\nnot"\n,,,,\n',
        "model\tmodel.thickness_m\tmodel.porosity\n\tm\t%\nwedge\t5\t20\n# layers\t1\t1\nlayers\t\t0.5\n",
    ],
)
def test_cases_are_read_however_they_were_saved(tmp_path, text):
    assert cases_of(tmp_path, text).rows == [
        {"model": "wedge", THICKNESS: "5", "model.porosity": "0.2"},
        {"model": "layers", "model.porosity": "0.005"},
    ]


def test_cases_may_be_words_lists_nulls_and_files_beside_the_table(tmp_path):
    assert cases_of(tmp_path, "model,engine\nwedge,fullwave\n").rows == [
        {"model": "wedge", "engine": "fullwave"}
    ]
    assert cases_of(tmp_path, "model.porosity\n0,2\n0,25\n").rows[1] == {"model.porosity": "0.25"}
    (tmp_path / "a.las").touch()
    text = 'model.path,noise.snr,acquisition.angles_deg,model.well\na.las,NULL,"[0,10]",${oc.env:HOME}\n'
    assert list(cases_of(tmp_path, text).rows[0].values()) == [
        str(tmp_path / "a.las"),
        "null",
        "[0,10]",
        r"'\${oc.env:HOME}'",
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("seed,frequency_hz\n1,2\n", "frequency_hz is no key of a study. Did you mean wavelet.frequency_hz"),
        ("seed,hydra.job.name\n1,x\n", "hydra.job.name is no key"),
        ("model.thickness_m (ft)\n50\n", "given in ft, but that key is in m"),
        ("seed,model.porosity\n1,0,2\n", "line 2: 3 values under 2 headings"),
        ("seed;model.depth_m\n1;2,500\n", "could mark decimals or thousands"),
        ("seed,Seed\n1,2\n", "seed heads two columns"),
        ("seed,model\n", "no cases"),
        ("seed;avo.near_deg\n1;[${oc.env:HOME}]\n", "line 2: .* no list of plain values"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        cases_of(tmp_path, text)


def test_a_key_is_not_both_swept_and_a_column(tmp_path):
    cases = cases_of(tmp_path, "seed\n1\n2\n")
    with pytest.raises(InputError, match="seed is swept, and is also a column"):
        planned("seed=1,2", cases=cases)


def test_a_workbook_of_cases_is_crossed_with_paired_keys_and_resumes(tmp_path, monkeypatch, capsys):
    with xlsxwriter.Workbook(tmp_path / "cases.xlsx") as book:
        book.add_worksheet("About").write_row(0, 0, ["Made in", 2020])
        sheet = book.add_worksheet("Cases")
        for number, row in enumerate([["model", "model.porosity"], ["isolated"], ["laminated", 0.125]]):
            sheet.write_row(number + 1, 1, row)
    (tmp_path / "study.yaml").write_text(
        f"sweep: {{cases: cases.xlsx, paired: [{THICKNESS}, {FREQUENCY}]}}\nmodel: {{porosity: 0.2}}\n"
        f"hydra: {{sweeper: {{params: {{{THICKNESS}: [5, 10], {FREQUENCY}: [20, 40]}}}}}}"
    )
    run, ran = Avo.run, []

    def fail_once(self, setup, recorder):
        model = setup.origin.simulation.model
        ran.append((model.name, model.porosity, model.thickness_m))
        recorder.warn(f"The bed of {model.thickness_m:g} m is thin.")
        if len(ran) == 2:
            raise MemoryError("out of room")
        run(self, setup, recorder)

    monkeypatch.setattr(Avo, "run", fail_once)
    arguments = [str(tmp_path / "study.yaml"), *QUICK, f"hydra.sweep.dir={tmp_path / 'out'}"]
    assert main(arguments) == 1
    assert "Job 1 failed: MemoryError: out of room" in capsys.readouterr().err
    assert main(arguments) == 0
    thin, thick = ("isolated", 0.2, 5), ("isolated", 0.2, 10)
    assert ran == [thin, thick, ("laminated", 0.125, 5), ("laminated", 0.125, 10), thick]

    shown = capsys.readouterr()
    assert "whose results are reused: 3" in shown.err and "Modelling" not in shown.err
    assert shown.out.startswith("4 of 4 jobs finished.")
    assert re.findall(r"Warning: .* is thin\.", shown.out) == [
        "Warning: Jobs 0–3 (with the figures of job 0): The bed of 5 m is thin."
    ]
    sweep = load_run(tmp_path / "out")
    assert sweep.manifest["paired_keys"] == [["model", "model.porosity"], [THICKNESS, FREQUENCY]]
    assert sweep["jobs"][sweep.manifest["swept_keys"]].to_numpy().tolist() == [
        [model, porosity, thickness, 4 * thickness]
        for model, porosity in (("isolated", 0.2), ("laminated", 0.125))
        for thickness in (5, 10)
    ]
    assert "sweep" not in (tmp_path / "out" / "0" / "config.yaml").read_text()


@pytest.mark.slow
@pytest.mark.parametrize("launcher", ["basic", "joblib", "submitit_local"])
def test_every_launcher_shows_a_few_lines(tmp_path, capfd, launcher):
    swept = "model=laminated,isolated,isolated", "seed=1,2,3", "sweep.paired=model,seed"
    main([*swept, *QUICK, f"hydra/launcher={launcher}", f"hydra.sweep.dir={tmp_path}"])
    lines = [line for line in capfd.readouterr().err.splitlines() if not re.search(r": \d of 3", line)]
    assert lines == ["Checking each job's config ...", "Running 3 jobs ...", "Combining the jobs' tables ..."]


@pytest.mark.slow
def test_many_jobs_are_summarised_by_their_ranges(study):
    sweep = study("-m", f"{THICKNESS}=range(10,95,5)", "engine=fullwave", *QUICK[2:])
    intercepts = sweep["avo"].set_index("job")["intercept"]
    row = next(line.split() for line in repr(sweep).splitlines() if "intercept" in line)
    assert [int(row[3]), int(row[5])] == [intercepts.idxmin(), intercepts.idxmax()]
    assert float(row[4]) == pytest.approx(intercepts.max(), rel=1e-3)


def test_what_repeats_is_said_once_with_its_jobs():
    failed = [{"job": job, "error": "too thin" if job != 4 else "full"} for job in (0, 1, 2, 4, 7)]
    assert failure_lines(failed) == ["jobs 0–2, 7: too thin", "job 4: full"]
    many = failure_lines([{"job": job, "error": f"cause {job}"} for job in range(50)])
    assert many[9:] == ["job 9: cause 9", "jobs 10–49: the causes are in the table jobs"]
    warnings = ["Job 0: Well 1 is cased.", "Job 0: Well 2 is cased.", "Job 0: A1 errs.", "Job 1: A2 errs."]
    assert _said_once([*warnings, "Job 1: Well 1 is cased."]) == [
        "Jobs 0, 1: Well 1 is cased.",
        *warnings[1:],
    ]
