import csv
import json
import re
from itertools import count
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest

from coordinator.cli import terminal
from coordinator.experiments.plots import COLOURS, Panel, chart, ticks
from tests.experiments.helpers import paintline
from tests.support.cases import EXAMPLES

SVG = "{http://www.w3.org/2000/svg}"
SMALL = "[workstations.Small]\nwidth = [1, 500]\n[workstations.Large]\nwidth = [1, 1000]\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Two small parts, and twelve that only Large takes."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "shop.toml").write_text(SMALL)
    (tmp_path / "<more&>.toml").write_text(SMALL + "[workstations.New]\n")
    (tmp_path / "parts.csv").write_text("id,width,height,quantity\nS,400,700,2\nL,900,700,12\n")
    (tmp_path / "wide.csv").write_text("id,width,height\nS,400,700\nXL,1400,700\n")
    return tmp_path


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def texts_of(path):
    return [text.text for text in ElementTree.parse(path).iter(f"{SVG}text")]


def test_the_example_shift_runs_to_its_last_part():
    shift = EXAMPLES / "shift.txt"
    result = paintline("simulate", EXAMPLES / "shop.toml", EXAMPLES / "batch.csv", "--events", shift, "--json")
    told = json.loads(result.stdout)
    assert (result.exit_code, told["events"][0]) == (0, {"cycle": 7, "event": "inject rush.csv"})
    assert [(it["unplanned"], it["skipped"]) for it in told["rules"].values()] == [([], [])] * 3
    assert told["rules"]["lookahead"]["figures"]["cycles"] < told["rules"]["operators"]["figures"]["cycles"]


def test_simulate_draws_events_unless_told_not_to():
    def lines(*flags):
        return [
            " ".join(it.split()) for it in paintline("simulate", "shop.toml", "parts.csv", *flags).stdout.split("\n")
        ]

    assert {"A shift with 0 events.", "operators paper lookahead", "cycles 13 13 12"} <= {*lines("--cycles", 0)}
    assert any("a rush door like" in line for line in lines())
    assert not any("a rush door like" in line for line in lines("--rush", 0))
    assert lines() == lines("--seed", 1) != lines("--seed", 2)


def test_simulate_shows_orders_changeover_time_and_hours_where_the_shop_has_them(folder):
    calendar = '[calendar]\ntimezone = "Europe/Rome"\n[calendar.hours]\nmon-fri = ["06:00-08:00"]\n'
    (folder / "day.toml").write_text("[line]\ncycle_seconds = 1800\nchangeover = 2\n[workstations.A]\n" + calendar)
    rows = "width,height,operation,order,due\n400,700,red,K1,2031-03-07 06:30\n400,700,blue,K2,2031-03-07 07:30\n"
    (folder / "day.csv").write_text(rows)
    result = paintline("simulate", "day.toml", "day.csv", "--cycles", 0, "--now", "2031-03-07T06:00")
    shown = {title: cells for title, *cells in (re.split(r"  +", line) for line in result.stdout.splitlines())}
    expected = {"working hours": "2.0", "late orders": "1", "worst lateness, in cycles": "1"}
    expected |= {"cycles spent changing over": "2", "finish": "Fri 07 Mar 08:00"}
    assert {title: shown[title] for title in expected} == {title: [cell] * 3 for title, cell in expected.items()}
    plain = paintline("simulate", "shop.toml", "parts.csv").stdout
    assert [title for title in expected if title in plain] == []


def test_events_are_drawn_for_one_shift_however_long_the_list(folder):
    (folder / "long.csv").write_text("width,height,quantity\n900,700,160\n")

    def last_event(*flags):
        rates = "--rush", 0, "--arrivals", 0, "--breakdowns", 4
        result = paintline("simulate", "shop.toml", "long.csv", *rates, "--json", *flags)
        return json.loads(result.stdout)["events"][-1]["cycle"], "Events are drawn for 120" in result.stderr

    (usual, is_told), (asked, is_told_again) = last_event(), last_event("--cycles", 200)
    assert usual <= 120 < asked and is_told and not is_told_again


@pytest.mark.parametrize("command", ["simulate shop.toml parts.csv", "study shop.toml shop.toml parts.csv --seeds 1"])
def test_a_long_run_shows_progress_on_a_redirected_standard_error(monkeypatch, command):
    monkeypatch.setattr(terminal, "time", SimpleNamespace(monotonic=count().__next__))
    assert re.search(r"^\d+ s: .* is at cycle \d+$", paintline(*command.split()).stderr, re.MULTILINE)


def test_simulate_says_which_parts_stay_unpainted():
    result = paintline("simulate", "shop.toml", "wide.csv", "--rush", 100, "--cycles", 10)
    assert result.exit_code == 3
    assert (
        "operators, paper and lookahead the shift ends with 1 door unpainted:\n  XL: 1400 mm is wider" in result.stdout
    )


def test_a_sweep_writes_a_row_for_each_run_and_a_plot_for_each_factor(folder):
    sweeps = "--sweep", "gate_every=5,1", "--sweep", "urgent=0,0.05"
    result = paintline("study", *sweeps, "--parts", 40, "--seeds", 2, "--json")
    runs, rows = json.loads(result.stdout)["runs"], rows_of(folder / "study/study.csv")
    assert rows == [{key: "" if value is None else str(value) for key, value in run.items()} for run in runs]
    # Three points, as both sweeps pass through the base case, times the shapes, seeds and rules.
    assert len({tuple(row.items()) for row in rows}) == len(rows) == 3 * 3 * 2 * 3
    assert all(run["painted"] == 40 and run["cycles"] >= run["lower_bound"] >= 4 for run in runs)
    assert all(run["excess_percent"] == round(100 * run["cycles"] / run["lower_bound"] - 100, 3) for run in runs)
    waits = {
        gate: sum(run["urgent_wait"] for run in runs if (run["gate_every"], run["urgent"]) == (gate, 0.05))
        for gate in (1, 5)
    }
    assert waits[1] < waits[5]
    assert "nested: mean urgent wait" in texts_of(folder / "study/study-gate_every.svg")
    assert "share of urgent parts" in texts_of(folder / "study/study-urgent.svg")
    assert "100%" in result.stderr


def test_a_sweep_may_begin_with_no_part_at_the_gate():
    result = paintline("study", "--sweep", "urgent=1", "--parts", 3, "--seeds", 1, "--json")
    assert {(run["painted"], run["urgent_parts"]) for run in json.loads(result.stdout)["runs"]} == {(3, 3)}


def test_a_sweep_prints_the_means_of_its_rows(folder):
    result = paintline("study", "--sweep", "workstations=1,3", "--parts", 30, "--seeds", 1, "--out", "a/b")
    rows = [row for row in rows_of(folder / "a/b/study.csv") if row["workstations"] == "3"]
    means = [
        f"{sum(float(row['urgent_wait_mean']) for row in rows if row['rule'] == rule) / 3:.2f}"
        for rule in ("operators", "paper", "lookahead")
    ]
    assert result.stdout.splitlines()[-1].replace("/", " ").split()[5:8] == means


def test_two_shops_are_compared_on_one_list(folder):
    result = paintline("study", "shop.toml", "<more&>.toml", "parts.csv", "--seeds", 2)
    assert "A: shop.toml needs at least 12 cycles, for 12 doors that cannot do without Large." in result.stdout
    assert "B against A: -6 cycles in a calm shift" in result.stdout
    rows = rows_of(folder / "study/comparison.csv")
    assert len(rows) == 2 * 3 * 3
    assert len({(row["seed"], row["painted"]) for row in rows}) == 3  # the same arrivals in both shops
    assert "A (shop.toml) against B (<more&>.toml)" in texts_of(folder / "study/comparison.svg")


def test_a_shop_gets_no_credit_for_leaving_parts_out():
    arguments = "study", "shop.toml", "<more&>.toml", "wide.csv", "--seeds", 1
    assert "not for the same work" in paintline(*arguments).stdout
    shops = json.loads(paintline(*arguments, "--json").stdout)["shops"]
    assert (shops["A"]["unpaintable"], shops["B"]["unpaintable"]) == (1, 0)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("simulate shop.toml parts.csv --events absent.txt", "absent.txt: cannot be read"),
        ("simulate shop.toml parts.csv --events parts.csv", "parts.csv, line 1: the cycle that begins"),
        ("simulate shop.toml parts.csv --events x --seed 2", "--seed is for drawn events"),
        ("simulate shop.toml parts.csv --rush nan", "nan is not a rate"),
        ("study shop.toml parts.csv", "give two shop files and a part list"),
        ("study shop.toml shop.toml parts.csv --sweep density", "cannot go with shop files"),
        ("study shop.toml shop.toml -", "must be a file"),
        ("study --unit cm", "a sweep reads no part list"),
        ("study --sweep densty", "did you mean 'density'?"),
        ("study --sweep density=0.2,30", "density takes numbers from 0 to 1, not '30'"),
        ("study --sweep workstations=2.5", "workstations takes whole numbers"),
        ("study --out parts.csv", "cannot write parts.csv/study.csv"),
    ],
)
def test_bad_input_is_refused_before_anything_is_written(folder, command, cause):
    before = set(folder.iterdir())
    result = paintline(*command.split())
    assert (result.exit_code, result.stdout, set(folder.iterdir())) == (2, "", before)
    assert cause in result.stderr


def test_a_study_never_writes_over_its_input(folder):
    parts = (folder / "parts.csv").rename(folder / "comparison.csv")
    before = parts.read_text()
    result = paintline("study", "shop.toml", "shop.toml", parts, "--out", ".")
    assert (result.exit_code, parts.read_text()) == (2, before)


def test_bars_are_in_proportion_to_their_means():
    panel = Panel("a\x07title", "axis", {"x": {"operators": [30, 50], "paper": [20], "lookahead": [0]}})
    drawn = ElementTree.fromstring(chart("title", [[panel]])).find(f"{SVG}g")
    heights = {box.get("fill"): float(box.get("height")) for box in drawn.iter(f"{SVG}rect")}
    assert heights[COLOURS["operators"]] == 2 * heights[COLOURS["paper"]] > heights[COLOURS["lookahead"]] == 0
    assert (ticks(50), ticks(51)) == ([0, 10, 20, 30, 40, 50], [0, 20, 40, 60])
