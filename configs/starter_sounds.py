"""Fetch the sounds in starter_sounds.csv from Debian 12: python starter_sounds.py FOLDER."""

import csv
import re
import subprocess
import sys
import tempfile
import zipfile
from dataclasses import replace
from pathlib import Path

from breathline.io.audio import read_audio, write_audio

RATE = 16_000
MUSIC_S = 45


def unpack(package: str, paths: list[str], into: Path) -> None:
    """Extract `paths`. One that goes on after `.pk3/` names a member of that ZIP archive."""
    pattern = f"{package}_*.deb"
    deb = next(Path.cwd().glob(pattern), None)
    if deb is None:
        if subprocess.run(["apt-get", "download", package], cwd=into, check=False).returncode:
            sys.exit(f"{package}: cannot be downloaded. It needs Debian 12 and `apt-get update`.")
        deb = next(into.glob(pattern))
    members = sorted({"./" + re.sub(r"(?<=\.pk3)/.*", "", path) for path in paths})
    with subprocess.Popen(["dpkg-deb", "--fsys-tarfile", deb], stdout=subprocess.PIPE) as tar:
        subprocess.run(["tar", "-x", "-C", into, *members], stdin=tar.stdout, check=False)
    for archive in list(into.rglob("*.pk3")):
        with zipfile.ZipFile(archive.rename(archive.with_suffix(".zip"))) as zipped:
            inside = archive.relative_to(into).as_posix()
            zipped.extractall(archive, [n for n in zipped.namelist() if f"{inside}/{n}" in paths])
    if missing := [path for path in paths if not (into / path).is_file()]:
        sys.exit(f"{package}: {deb.name} does not hold {', '.join(missing)}.")


def convert(source: Path, target: Path, label: str) -> None:
    """Write mono FLAC, of music only the middle, turned down if it would clip."""
    signal = read_audio(source, RATE)
    samples = signal.samples
    if label == "music":
        start = max(0, (len(samples) - MUSIC_S * RATE) // 2)
        samples = samples[start : start + MUSIC_S * RATE]
    write_audio(target, replace(signal, samples=samples / max(1.0, float(abs(samples).max()))))


def main(folder: Path) -> None:
    """Write a clip for each row of the list, and manifest.csv."""
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    folder.mkdir(parents=True, exist_ok=True)
    manifest = [["recording", "speaker", "audio", "label", "licence", "package"]]
    for package in sorted({row["package"] for row in rows}):
        wanted = [row for row in rows if row["package"] == package]
        with tempfile.TemporaryDirectory() as scratch:
            unpack(package, [row["path"] for row in wanted], Path(scratch))
            for row in wanted:
                name = re.sub(r"[^A-Za-z0-9_-]", "_", f"{package}-{Path(row['path']).stem}")
                audio = f"{name}.flac"
                convert(Path(scratch, row["path"]), folder / audio, row["label"])
                manifest.append([name, row["author"], audio, row["label"], row["licence"], package])
    with (folder / "manifest.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(manifest)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
