"""How often a 95 % interval holds the truth, in made-up corpora of few speakers.

python benchmarks/interval_coverage.py [CORPORA]
"""

import sys
from pathlib import Path

import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from made_up_scores import POPULATIONS, coverage

SPEAKERS = (5, 6, 14, 40)

if __name__ == "__main__":
    corpora = int(sys.argv[1]) if sys.argv[1:] else 4000
    found = {
        population.__name__: {n: 100 * coverage(population, n, corpora, seed=n) for n in SPEAKERS}
        for population in POPULATIONS
    }
    print(f"Per cent of {corpora} corpora, by their number of speakers")
    print(pd.DataFrame(found).T.round(1).to_string())
