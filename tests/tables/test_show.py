import pandas as pd
import pytest
from typesetting import needs_latex, typeset

from breathline import InputWarning
from breathline.cli import main
from breathline.io.stored import write_parquet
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


@needs_latex
def test_latex_compiles_without_a_package(show, tmp_path):
    odd = "label,n\nZoë,1\n[x] \\ ~^#${}<>,2\n*y,3\n"
    parts = [show("--format", "latex", *more) for more in ([], ["--paper"])]
    typeset(tmp_path, "\n".join([*parts, show("--format", "latex", text=odd)]))


@needs_latex
@pytest.mark.parametrize(("width_cm", "rows"), [(12.1, 3), (12.1, 70), (8, 6), (17, 6)])
def test_latex_compiles_and_fits_the_page_however_large_the_table(show, tmp_path, width_cm, rows):
    names = ["r", "event_f1", "rate_mae", "MMWW_ratio", "f0_shift_pct", "some_long_measure_s"]
    text = "train_corpus,system," + ",".join(f"{n},{n}_low,{n}_high" for n in names) + "\n"
    for row in range(rows):
        figures = f",-0.{row + 11}7,-10.51,0.99" * len(names)
        text += f"conversational,sweep_hidden-{row}_learning_rate-0p001_loss-corr_mse{figures}\n"
    printed = show("--format", "latex", "--paper", "--width-cm", str(width_cm), text=text)
    typeset(tmp_path, printed, rf"\setlength{{\textwidth}}{{{width_cm}cm}}")
    assert printed.count("0.99") == rows * len(names)
    assert printed.count("conversational") == 1


def test_a_script_that_pdflatex_lacks_is_warned_of(show):
    with pytest.warns(InputWarning, match="xelatex"):
        show("--format", "latex", text="system,n\n\u0416,1\n")


CROSS = """\
train_corpus,test_corpus,system,grouped_by,sex,r,r_sd,r_low,r_high,rate_mae,rate_mae_sd,mine,difference_in,repeats
a,a,rule,,all,0.5,,0.4,0.6,2.04,,1,r,1
a,a,net,,all,0.7,0.02,0.6,0.8,2.01,0.3,2,r,3
a,a,rule,sex,F,0.9,,0.8,0.95,1.5,,4,r,1
a,a,net,sex,F,0.8,0.01,0.7,0.9,3.25,0.3,3,r,3
a,b,rule,,all,0.3,,0.2,0.4,4.5,,1,r,1
a,b,net,,all,-0.1,0.03,-0.2,0.1,5.5,0.3,2,r,3
"""


def printed_columns(text):
    head, _, *rows = (cells(line, " | ") for line in text.splitlines())
    return dict(zip(head, map(list, zip(*rows, strict=True)), strict=True))


def test_for_a_paper_headers_are_words_and_the_best_of_each_question_is_bold(show):
    found = printed_columns(show("--format", "markdown", "--paper", "--digits", "1", text=CROSS))
    assert list(found) == [
        *("Trained on", "Tested on", "System", "Sex", "r", "r SD", "Rate MAE (/min)", "Mine"),
        "Seeds",
    ]
    assert found["r"][:2] == ["0.5 [0.4, 0.6]", "**0.7** [0.6, 0.8]"]
    assert ["*" in cell for cell in found["r"]] == [False, True, True, False, True, False]
    assert found["Rate MAE (/min)"] == ["**2.0**", "**2.0**", "**1.5**", "3.2", "**4.5**", "5.5"]
    assert found["Mine"] == list("124312")


def test_rows_digits_headers_and_the_best_are_as_the_user_says(show):
    words = ["--rows", "system=net,rule", "sex=all", "test_corpus=a", "--best", "mine=low"]
    words += ["--columns", "system", "r", "mine", "--digits", "r=2", "--headers", "r=Pearson's r"]
    assert printed_columns(show("--format", "markdown", *words, text=CROSS)) == {
        "system": ["net", "rule"],
        "Pearson's r": ["0.70 [0.60, 0.80]", "0.50 [0.40, 0.60]"],
        "mine": ["2", "**1**"],
    }


def test_train_by_test_has_a_column_for_each_test_corpus(show):
    words = ["--format", "markdown", "--train-by-test", "--best", "--digits", "1"]
    assert printed_columns(show(*words, text=CROSS)) == {
        "train_corpus": ["a"] * 4,
        "system": ["rule", "net"] * 2,
        "sex": ["all", "all", "F", "F"],
        "r on a": ["0.5 [0.4, 0.6]", "**0.7** [0.6, 0.8]", "**0.9** [0.8, 0.9]", "0.8 [0.7, 0.9]"],
        "r on b": ["**0.3** [0.2, 0.4]", "-0.1 [-0.2, 0.1]", "", ""],
    }


def test_two_runs_are_compared_row_by_row_whatever_their_order(show, tmp_path):
    (old := tmp_path / "old.csv").write_text(
        "train_corpus,test_corpus,system,r\na,b,net,0.25\na,a,gone,0.125\na,a,net,0.625\n"
    )
    words = ["--format", "markdown", "--compare", str(old)]
    with pytest.warns(InputWarning, match="5 row"):
        found = printed_columns(show(*words, text=CROSS))
    assert found["system"][-1] == "gone"
    assert found["r_before"] == ["", "0.625", "", "", "", "0.250", "0.125"]
    assert found["r_change"] == ["", "0.075", "", "", "", "-0.35", ""]
    found = printed_columns(show(*words, "--rows", "system=net", "sex=all", text=CROSS))
    assert found["r_change"] == ["0.075", "-0.35"]


def test_a_table_that_a_spreadsheet_has_saved_prints_the_same(show):
    saved = CROSS.replace(",", ";").replace(".", ",").replace(";0,5;", ";5,0E-01;")
    assert show("--paper", text=saved) == show("--paper", text=CROSS)


def test_a_leak_that_a_paper_would_not_print_is_warned_of(show):
    with pytest.warns(InputWarning, match="seen_speakers"):
        show("--paper", "--columns", "system", "r", text="system,r,seen_speakers\na,0.5,2\n")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--rows", "system=nett"], "no row has the system 'nett'. Choose from: rule, net."),
        (["--rows", "sex=F", "test_corpus=b"], "no row has all of these"),
        (["--rows", "age=3"], "has no column 'age'"),
        (["--best", "mine"], "`--best mine=high`"),
        (["--digits", "x=2"], "has no column 'x'"),
        (["--compare", "absent.csv"], "absent.csv"),
    ],
)
def test_a_wrong_choice_is_refused(tmp_path, capsys, words, cause):
    (tmp_path / "t.csv").write_text(CROSS)
    assert main(["show", str(tmp_path / "t.csv"), *words]) == 1
    assert cause in capsys.readouterr().err


def test_parquet_is_printed_whoever_wrote_it(tmp_path, capsys):
    frame = pd.DataFrame(
        {"recording": ["007", "b", "b"], "r": [0.12345, None, 1], "on": [[1], [], []]}
    )
    write_parquet(tmp_path / "ours.parquet", frame)
    frame.to_parquet(tmp_path / "theirs")
    for name in ("ours.parquet", "theirs"):
        assert main(["show", str(tmp_path / name), "--first", "2"]) == 0
        assert capsys.readouterr().out.split() == [
            "recording",
            "r",
            "on",
            "007",
            "0.123",
            "[1]",
            "b",
            "[]",
        ]
    (tmp_path / "cut").write_bytes((tmp_path / "theirs").read_bytes()[:-20])
    assert main(["show", str(tmp_path / "cut")]) == 1
    assert "cut cannot be read as Parquet" in capsys.readouterr().err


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
