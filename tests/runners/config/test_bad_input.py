import pytest

from runners._app.cli import main

LAYERS = "model.layers=[{vp_m_s: 2000, vs_m_s: 900, rho_g_cc: 2}, {vp_m_s: 2500, vs_m_s: 2600, rho_g_cc: 2}]"


def factor(text):
    return f"sensitivity.factors=[{{{text}}}]"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["model.porosty=0.2"], ["model.porosty", "Did you mean porosity"]),
        (["modle=wedge"], ["modle", "Did you mean model"]),
        (["model=wege"], ["model=wege", "wedge"]),
        (["model.porosity=1.3"], ["model.porosity=1.3", "1"]),
        (["model.porosity=0.5"], ["model.porosity=0.5", "0.4"]),
        (["model.porosity=high"], ["model.porosity=high", "number"]),
        (["model.thickness_m=nan"], ["model.thickness_m", "finite"]),
        (["model.thickness_m=true"], ["model.thickness_m"]),
        (["model.thickness_m=5,20"], ["model.thickness_m=5,20", "-m"]),
        (["model.thickness_m=5", "model.thickness_tuning=2"], ["model.thickness_m=5", "thickness_tuning=2"]),
        (["model.seal.vs_m_s=3000"], ["model.seal.vs_m_s=3000", "2298"]),
        (["model.seal.vp_m_s=2.65"], ["model.seal.vp_m_s=2.65", "100"]),
        (["model=layers", LAYERS], ["model.layers.1.vs_m_s=2600"]),
        (["model=layers", "model.target=7"], ["model.target=7", "1 to 2"]),
        (["model=laminated", "model.sands=1e9"], ["model.sands", "10000"]),
        (["fluids.gas.so=0.5"], ["fluids.gas.sg=0.9", "sum to 1.4"]),
        (["acquisition.angles_deg=[0,95]"], ["acquisition.angles_deg.1=95", "90"]),
        (["avo.far_deg=[40,50]"], ["avo.far_deg", "0 to 30"]),
        (
            ["wavelet=file", "wavelet.path=absent é (1).txt"],
            ["wavelet.path", "absent é (1).txt", "not exist"],
        ),
        (["wavelet=ormsby", "wavelet.corners_hz=[10,5,50,60]"], ["wavelet.corners_hz"]),
        (["absent.yaml"], ["absent.yaml"]),
        (["seed=-1"], ["seed=-1", "0"]),
        ([factor("key: model.frame, low: 0, high: 1")], ["model.frame", "not a numeric key"]),
        ([factor("key: model.poro, low: 0, high: 1")], ["model.poro", "porosity"]),
        ([factor("key: model.clay, low: 0.3, high: 0.1")], ["model.clay", "high"]),
        ([factor("key: model.clay, low: -0.2, high: 0.4")], ["low=-0.2", "≥ 0"]),
        ([factor("key: model.clay, distribution: triangular, low: 0, high: 1")], ["mode"]),
        ([factor("key: model.clay, low: 0, high: 1, group: all")], ["two groups"]),
        (["sensitivity.outputs=[intercpt]"], ["intercpt", "intercept"]),
        (["sensitivity.samples=16000000", "sensitivity.second_order=true"], ["cases", "limit"]),
        (["discrimination.observed.intercept=0.1"], ["discrimination.observed.gradient"]),
        (["discrimination.priors={water: 1}"], ["discrimination.priors.water", "brine"]),
        (["-m", "model.porosity=1.3,1.4"], ["model.porosity=1.3", "model.porosity=1.4"]),
        (["report", "nowhere"], ["nowhere", "not a run folder"]),
    ],
    ids=lambda value: value[-1][:50],
)
def test_it_stops_with_status_2_and_names_the_cause(arguments, words, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(arguments) == 2
    message = capsys.readouterr().err
    assert [word for word in words if word not in message] == [], message
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]
