"""An hour's report against that of 90 s, in Chromium; and what trend pages add to a resumed run.

    python benchmarks/page_speed.py

The audio is as in analyze_speed.py. Times are medians of five.
"""

import shutil
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from analyze_speed import written
from measuring import measured

import breathline

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from analysis.browser import chromium

REPEATS, SPEAKERS = 5, 200
ANSWER = """(() => {
    const start = performance.now();
    for (let i = 0; i < 20; i++) { byId("yes").click(); draw(); }
    return (performance.now() - start) / 20 / 1000;
})()"""


def report_times(folder, length_s, page):
    breathline.analyze(written(folder, length_s)).save(folder / str(length_s))
    opening_s, answer_s = [], []
    for _ in range(REPEATS):
        start_s = time.monotonic()
        page.open(folder / f"{length_s}/report.html")
        page.until("player.readyState > 0 && tiles.get(0)")
        opening_s.append(time.monotonic() - start_s)
        page.press("r")
        answer_s.append(page.value(ANSWER))
        page.value("localStorage.clear()")
    return median(opening_s), median(answer_s)


def resuming_s(folder, has_dates):
    rows = [
        f"{written(folder, 600)},{n},{n + 20},P{n // 2},{f'2026-0{1 + n % 2}-01' * has_dates}\n"
        for n in range(2 * SPEAKERS)
    ]
    (manifest := folder / "visits.csv").write_text(
        "audio,start_s,end_s,speaker,date\n" + "".join(rows)
    )
    command = [sys.executable, "-m", "breathline", "analyze", manifest, "--resume", "--no-report"]
    runs = [measured([*command, "--out", folder / "out"])[0] for _ in range(REPEATS + 1)]
    return median(runs[1:])


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with chromium(shutil.which("chromium"), folder / "profile") as page:
            short, hour = (report_times(folder, length_s, page) for length_s in (90, 3600))
        for what, a, b in zip(("opening", "an answer in a review"), short, hour, strict=True):
            print(
                f"{what}: {a:.3f} s for 90 s and {b:.3f} s for an hour, {b / a:.1f} times as long"
            )
        without, with_ = (resuming_s(folder, has_dates) for has_dates in (False, True))
        print(f"resuming: {without:.1f} s, and {with_:.1f} s with {SPEAKERS} trend pages")
        print(f"which is {with_ / without:.2f} times as long")


if __name__ == "__main__":
    main()
