import shutil
import subprocess

import pytest

from breathline.cli import main
from breathline.tables.render import columns_for_print, default_columns

CSV = """\
train_corpus,system,data,r,r_low,r_high,mse,false_per_hour,false_per_hour_high,learning_rate,p_vs_median,baseline,difference_in,difference,difference_low,difference_high,seen_speakers,left_out,code,empty
007,pause_rule,real,0.467405,0.41,0.5249,1.0619,4,14.449,0.0001,0.25,pause_rule,r,,,,0,0,ba16,
007,'=a&b|50%_,real,-0.0564261,,,1.08787,120.51,200,0.002,2e-05,pause_rule,r,-0.523831,-0.6,-0.0001,0,3,de3a,
"""


@pytest.fixture
def show(tmp_path, capsys):
    def run(*options, text=CSV):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        assert main(["show", str(tmp_path / "t.csv"), *options]) == 0
        return capsys.readouterr().out

    return run


def cells(line, mark):
    return [cell.strip() for cell in line.strip("|\\").split(mark)]


def test_markdown_folds_intervals_and_leaves_out_what_says_nothing(show):
    head, rule, first, second = (
        cells(line, " | ") for line in show("--format", "markdown").splitlines()
    )
    assert dict(zip(head, zip(first, second, strict=True), strict=True)) == {
        "train_corpus": ("007", "007"),
        "system": ("pause_rule", r"=a\&b\|50%\_"),
        "data": ("real", "real"),
        "r": ("0.467 [0.410, 0.525]", "-0.056"),
        "false_per_hour": ("4.0 [≤ 14.4]", "120.5 [≤ 200.0]"),
        "learning_rate": ("0.0001", "0.002"),
        "p_vs_median": ("0.250", "<0.001"),
        "Δ r vs pause_rule": ("", "-0.524 [-0.600, 0.000]"),
        "left_out": ("0", "3"),
    }
    assert [cell.endswith(":") for cell in rule] == [False] * 3 + [True] * 6


def test_latex_shows_the_columns_that_are_asked_for(show):
    lines = show("--format", "latex", "--columns", "System", "r", "r_low", "mse").splitlines()
    assert (lines[0], lines[-1]) == (r"\begin{tabular}{lrr}", r"\end{tabular}")
    assert [cells(line, " & ") for line in lines if line.endswith(r"\\")] == [
        ["system", "r", "mse"],
        [r"pause\_rule", "0.467 [0.410, 0.525]", "1.062"],
        [r"=a\&b$|$50\%\_", "$-0.056$", "1.088"],
    ]


def test_baselines_that_differ_get_a_column(show):
    text = "system,baseline,difference_in,difference\na,b,r,0.1\nc,d,r,0.2\n"
    assert show("--format", "markdown", text=text).split()[1:8:2] == text.split()[0].split(",")


def test_plain_text_rounds_nothing_to_zero(show):
    assert show("--columns", "learning_rate", "r").split()[2:] == [
        "0.0001",
        "0.467",
        "0.002",
        "-0.056",
    ]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_without_a_package(show, tmp_path):
    odd = "label,n\nZoë,1\n[x] \\ ~^#${}<>,2\n*y,3\n"
    body = show("--format", "latex") + show("--format", "latex", text=odd)
    document = rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "t.tex").write_text(document, encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "t.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize(
    ("name", "stored", "printed"),
    [
        ("x", ["9.87654", "0"], ["9.877", "0.000"]),
        ("x", ["10", "1.234"], ["10.00", "1.23"]),
        ("x", ["100", "1.234"], ["100.0", "1.2"]),
        ("x", ["0.01", "0.00123"], ["0.010", "0.001"]),
        ("x", ["0.00912", "0.00123"], ["0.0091", "0.0012"]),
        ("x", ["0.000123", "0"], ["0.00012", "0.00000"]),
        ("x", ["0.0543", "0"], ["0.054", "0.000"]),
        ("p_x", ["0.001", "0.0009"], ["0.001", "<0.001"]),
        ("label", ["1.23456", "2"], ["1.23456", "2"]),
        ("loss", ["mse", "mae"], ["mse", "mae"]),
    ],
)
def test_a_column_is_rounded_to_suit_its_largest_number(name, stored, printed):
    assert columns_for_print({name: stored})[0].cells == printed


def test_an_interval_of_zeros_is_printed():
    [column] = columns_for_print({"x": ["0"], "x_low": ["0"], "x_high": ["0"]})
    assert column.cells == ["0.000 [0.000, 0.000]"]


def test_details_are_shown_where_they_are_all_that_a_table_has():
    table = dict.fromkeys(["system", "data", "mse", "mse_low", "code"], ("1",))
    assert default_columns(table) == ["system", "data", "mse"]
    assert default_columns(table | {"mine": ["1"]}) == ["system", "data", "mine"]
    assert "ccc" not in default_columns({"ccc": ["1"], "event_f1": ["1"]})
