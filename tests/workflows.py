"""Run the real workflow in a folder."""

import re
import subprocess
import sys

import pandas as pd
import yaml
from helpers import ROOT


class Study:
    def __init__(self, folder, workflow=ROOT):
        self.folder, self.workflow = folder, workflow

    def configure(self, config):
        (self.folder / "overlay.yaml").write_text(yaml.safe_dump(config))

    def command(self, *words, overlays=()):
        files = [*overlays, self.folder / "overlay.yaml"]
        places = ["--snakefile", self.workflow / "Snakefile", "--directory", self.folder]
        return [sys.executable, "-m", "snakemake", "--configfile", *files, *places, "-j1", *words]

    def run(self, *words, fails=False, **options):
        """What Snakemake printed."""
        done = subprocess.run(
            self.command(*words, **options),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert bool(done.returncode) == fails, done.stdout[-6000:]
        return done.stdout

    def jobs(self, *words):
        """The jobs that were run (or planned, with -n), each named by its log."""
        return set(re.findall(r"log: results/logs/(\S+)\.log", self.run(*words)))

    def table(self, name):
        return pd.read_csv(self.folder / f"results/tables/{name}.csv")
