import csv
import shlex

import pytest
from pypdf import PdfReader

from tests.unix_port import ROOT

BOTH_TABLES = "--k-metric 28:45:1 --k-metric 170:185:1 --pressure 2bar:7.5bar:0.5bar"


@pytest.fixture
def table(playpipe, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: playpipe("table", *shlex.split(line))


@pytest.fixture
def published():
    cells = cells_of(ROOT / "tests/cases/k_factor_tables.csv")
    assert len(cells) == 408
    return cells


def cells_of(path):
    with open(path, newline="") as file:
        return {
            (float(row["k_metric"]), float(row["pressure_bar"])): round(float(row["flow_lpm"]))
            for row in csv.DictReader(file)
        }


def cells_in(text):
    """From lines of "K 28  K 29 ..." and, under them, "2.0  40  41 ..."."""
    cells = {}
    for words in map(str.split, text.replace(" bar", "").splitlines()):
        if words[1:2] == ["K"]:
            ks = [float(word) for word in words[2::2]]
        elif words and words[0][0].isdigit():
            cells |= {(k, float(words[0])): int(q) for k, q in zip(ks, words[1:], strict=True)}
    return cells


def test_all_408_published_cells_as_json(table, published):
    rows = table(f"{BOTH_TABLES} --json").json["rows"]
    assert published == {
        (row["k_metric"], row["pressure_kpa"] / 100): round(row["flow_lpm"]) for row in rows
    }
    assert rows[0]["flow_lpm"] == pytest.approx(28 * 2**0.5, abs=0.001)


def test_all_408_published_cells_in_the_terminal(table, published):
    printed = table(BOTH_TABLES).out
    assert cells_in(printed) == published
    assert max(map(len, printed.splitlines())) <= 80


def test_all_408_published_cells_as_csv(table, published):
    assert table(f"{BOTH_TABLES} --out k.csv").status == 0
    assert cells_of("k.csv") == published


def test_all_408_published_cells_on_the_card(table, published):
    assert table(f"{BOTH_TABLES} --out k.pdf").status == 0
    (page,) = PdfReader("k.pdf").pages
    assert cells_in(page.extract_text()) == published


def test_a_long_card_is_folded_onto_one_sheet_with_its_warning(table):
    table("--diameter 4in --cd 0.9 --pressure 1psi:150psi:1psi --out card.pdf")
    (page,) = PdfReader("card.pdf").pages
    text = page.extract_text()
    assert "does not run full" in text
    for psi in (1, 38, 39, 100, 150):
        assert f"{psi} psi {29.84 * 0.9 * 16 * psi**0.5:.0f}" in text


def test_by_bore_and_pitot_pressure(table):
    line = "--diameter 1-1/8in --diameter 1.5in:2in:0.25in --cd 0.97 --pressure 10psi:150psi:10psi"
    rows = table(f"{line} --json").json["rows"]
    assert len(rows) == 4 * 15
    for row in rows:
        expected = 29.84 * 0.97 * row["diameter_in"] ** 2 * row["pressure_psi"] ** 0.5
        assert row["flow_gpm"] == pytest.approx(expected, rel=1e-5)


def test_by_name_with_the_pumper_factor(table, tmp_path):
    table("--nozzle 'pumper 4' --pressure 10psi --out t.csv")
    header, row = (tmp_path / "t.csv").read_text().splitlines()
    assert header == "nozzle,diameter_in,cd,pressure_psi,flow_gpm"
    assert row.startswith(f"Pumper 4,4,0.9,10,{29.84 * 0.83 * 0.9 * 16 * 10**0.5:.2f}")


def test_a_table_without_a_cd_says_theoretical(table):
    assert table("--diameter 19mm --pressure 7bar").out.startswith("Theoretical flow in L/min")


def test_small_flows_and_fine_steps_keep_their_decimals(table):
    printed = table("--k-us 1.4 --pressure 7psi:7.5psi:0.25psi").out
    assert ["7.25", "3.8"] in map(str.split, printed.splitlines())


def test_the_largest_table(table):
    assert table("--k-metric 1:1000:1 --pressure 1psi:100psi:1psi --out big.csv").status == 0


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--k-metric 1:1001:1 --pressure 1psi:100psi:1psi", "100,100 cells"),
        ("--k-metric 28:45:0.0000001 --pressure 2bar", "larger step"),
        ("--k-metric 45:28:1 --pressure 2bar", "backwards"),
        ("--k-metric 28:45:0 --pressure 2bar", "more than zero"),
        ("--k-metric 28 --pressure 2:7:1", "no unit"),
        ("--k-metric 28 --pressure 10bar:50bar:10bar", "4 MPa"),
        ("--diameter 1mm:5mm:1mm --pressure 2bar", "3 to 200 mm"),
        ("--k-metric 28 --diameter 8mm --pressure 2bar", "only one"),
        ("--pressure 2bar", "No outlet"),
        ("--k-metric 28", "--pressure"),
    ],
)
def test_bad_input_leaves_the_old_file(table, tmp_path, line, cause):
    (tmp_path / "old.csv").write_text("old")
    outcome = table(f"{line} --out old.csv")
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_an_unknown_kind_of_file_is_refused(table):
    assert ".csv or .pdf" in table("--k-metric 28 --pressure 2bar --out k.doc").err


def test_on_a_mixed_card_only_the_large_bore_gets_the_pumper_factor(playpipe):
    line = "table --diameter 2.5in --diameter 4in --cd 0.9 --pumper --pressure 10psi --json"
    flows = [row["flow_gpm"] for row in playpipe(*line.split()).json["rows"]]
    per_square_in = 29.84 * 0.9 * 10**0.5
    assert flows == pytest.approx([per_square_in * 2.5**2, per_square_in * 16 * 0.83], rel=1e-5)
