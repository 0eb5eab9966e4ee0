import numpy as np
import pytest
from uncertainties import ufloat

from tests.host.calc.sample_files import EXAMPLES, written

NINE = [2 + step / 2 for step in range(9)]


@pytest.fixture
def kfit(playpipe, tmp_path):
    def run(points, *options):
        rows = "".join(f"{bar},{flow}\n" for bar, flow in points)
        return playpipe("kfit", written(tmp_path, "pressure_bar,Flow (L/min)\n" + rows), *options)

    return run


def by_k(k, bars=NINE, power=0.5):
    return [(bar, k * bar**power) for bar in bars]


def test_the_fit_against_numpy(playpipe):
    bars, flows = np.loadtxt(EXAMPLES / "nozzle-points.csv", delimiter=",", skiprows=1).T
    (k,), (squares,), *_ = np.linalg.lstsq(np.sqrt(bars)[:, None], flows, rcond=None)
    result = playpipe("kfit", EXAMPLES / "nozzle-points.csv", "--json").json
    assert result["k_metric"] == pytest.approx(k, rel=1e-5)
    assert result["k_us"] == pytest.approx(k / 14.416, rel=1e-4)
    student = 2.306  # 8 degrees of freedom
    scatter = student * (squares / 8 / 36) ** 0.5
    assert result["k_scatter_u95_metric"] == pytest.approx(scatter, abs=0.001)
    misses = [point["residual_percent"] for point in result["residuals"]]
    assert misses == pytest.approx(100 * (flows / (k * bars**0.5) - 1), abs=0.001)
    assert (result["points"], result["verdict"], result["warnings"]) == (9, None, [])


def test_the_sum_of_pressures_is_not_taken_to_be_36(kfit):
    assert kfit(by_k(80, [1, 3.3, 8]), "--json").json["k_metric"] == pytest.approx(80, rel=1e-5)


def test_perfect_points_still_carry_the_instruments_error(kfit):
    offset, gain = ufloat(0, 0.1), ufloat(1, 0.02)
    products = sum(gain * flow * (bar + offset) ** 0.5 for bar, flow in by_k(80))
    expected = products / sum(bar + offset for bar in NINE)
    options = ("--gauge-tolerance", "0.1bar", "--meter-tolerance", "2%", "--json")
    assert kfit(by_k(80), *options).json["k_u95_metric"] == pytest.approx(expected.std_dev, 1e-3)


def test_points_that_do_not_follow_the_root(kfit):
    result = kfit(by_k(40, power=0.9), "--json").json
    assert (result["follows_root"], result["exponent"]) == (False, pytest.approx(0.9, abs=1e-4))
    assert "don't follow √p" in result["warnings"][0]


def test_one_point_gives_a_k_and_a_caution(kfit):
    result = kfit([(4, 160)], "--json").json
    assert (result["k_metric"], result["exponent"]) == (80, None)
    assert "One point" in result["warnings"][0]


@pytest.mark.parametrize(("mm", "least"), [(6, 17), (10, 42), (12, 64), (13, 85)])
def test_the_least_k_of_en_671(kfit, mm, least):
    verdicts = [
        kfit(by_k(k), "--diameter", f"{mm}mm", "--json").json["verdict"]
        for k in (least, least - 0.1)
    ]
    assert verdicts == ["pass", "fail"]


def test_another_bore_needs_the_users_own_limit(kfit):
    result = kfit(by_k(170), "--diameter", "16mm", "--json").json
    assert result["verdict"] is None
    assert "--least-k-metric" in result["warnings"][0]
    assert "FAIL: the least K is 174" in kfit(by_k(170), "--least-k-metric", "174").out
    assert kfit(by_k(170), "--least-k-us", "11", "--json").json["verdict"] == "pass"


def test_cautions_about_a_close_verdict_and_an_impossible_k(kfit):
    assert "either way" in kfit(by_k(64.3), "--diameter", "12mm").err
    assert "perfect nozzle" in kfit(by_k(100), "--diameter", "12mm").err  # Cd 1 is K 96


def test_us_files_get_us_output(playpipe, tmp_path):
    out = playpipe("kfit", written(tmp_path, "PSI,GPM\n25,28\n100,56\n")).out
    assert "K               5.600 ± 0.072 gpm/√psi" in out


@pytest.mark.parametrize("point", [(0, 100), (2, -5), (2, "nan"), (99, 100), (2, 1e12)])
def test_a_bad_point_stops_the_fit(kfit, point):
    outcome = kfit([(3, 140), point])
    assert outcome.status == 2
    assert "a.csv, row 3" in outcome.err


def test_a_pitot_pressure_is_not_taken_for_the_inlets(playpipe, tmp_path):
    outcome = playpipe("kfit", written(tmp_path, "pitot pressure (bar),flow_lpm\n2,100\n"))
    assert "no pressure column" in outcome.err


def test_the_plot_is_written(kfit, tmp_path):
    assert kfit(by_k(80), "--plot", tmp_path / "fit.svg").status == 0
    assert "Inlet pressure (bar)" in (tmp_path / "fit.svg").read_text(encoding="utf-8")
