import re

import pytest

EXAMPLE = {
    "jet": "20m/s",
    "lift": "10m",
    "pipe-area": "0.007m2",
    "area-ratio": "0.1",
    "loss": "7",
    "efficiency": "0.75",
    "density": "1000kg/m3",
}


@pytest.fixture
def duty(playpipe):
    def run(*flags, **changes):
        options = EXAMPLE | {name.replace("_", "-"): value for name, value in changes.items()}
        given = (f"--{name}={value}" for name, value in options.items() if value)
        return playpipe("pump-duty", *given, *flags)

    return run


@pytest.mark.parametrize("efficiency", ["0.75", "75%"])
def test_the_worked_example(duty, efficiency):
    found = duty("--json", efficiency=efficiency).json
    assert found["head_m"] == pytest.approx(31.82, abs=0.005)
    assert found["mass_flow_kgs"] == pytest.approx(14)
    assert found["fluid_power_w"] == pytest.approx(4369, abs=0.5)
    assert found["shaft_power_w"] == pytest.approx(5825, abs=0.5)
    assert found["reaction_n"] == pytest.approx(280)
    assert found["warnings"] == []


def test_water_is_freemans_by_default(duty):
    assert duty("--json", density=None).json["mass_flow_kgs"] == pytest.approx(13.985, abs=0.001)


def test_the_output_follows_the_jets_units(duty):
    assert re.search(r"Shaft power +5.83 kW", duty().out)
    assert re.search(r"Head +104 ft.*Shaft power +7.81 hp", duty(jet="65.617ft/s").out, re.S)


def test_a_long_enough_fall_needs_no_pump(duty):
    found = duty("--json", lift="-30m", loss="0").json
    assert found["head_m"] == pytest.approx(400 / 19.6133 - 30)
    assert found["shaft_power_w"] == 0
    assert "no pump" in found["warnings"][0]


def test_an_inverted_area_ratio_is_warned_of(duty):
    assert "wider than the pipe" in duty(area_ratio="10").err


@pytest.mark.parametrize(
    "change",
    [
        {"efficiency": "75"},
        {"efficiency": "0"},
        {"jet": "20"},
        {"jet": "-20m/s"},
        {"jet": "1e200m/s"},
        {"loss": "-1"},
        {"loss": "nan"},
        {"pipe_area": "0.007m"},
        {"area_ratio": "0"},
    ],
)
def test_bad_input_is_refused_by_name(duty, change):
    outcome = duty(**change)
    assert (outcome.status, outcome.out) == (2, "")
    assert next(iter(change)).replace("_", "-") in outcome.err
