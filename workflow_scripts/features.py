"""Extract one kind of features from one shard."""

from collections.abc import Iterable
from pathlib import Path

from breathline import paths
from breathline.corpora.prepared import Recording, read_recordings
from breathline.features.cache import write_cache
from breathline.features.extract import extract_all, extractor
from breathline.features.unfiltered import unfiltered
from breathline.hardware import threads
from breathline.job_types import FeaturesJob
from breathline.jobs.runner import run


def main(job: FeaturesJob) -> None:
    recordings: Iterable[Recording]
    recordings = read_recordings([paths.prepared(job["corpus"], job["shard"])], verify_audio=True)
    extract = extractor(job["settings"], Path(paths.encoder_weights(job["features"])))
    folder = paths.features(job["corpus"], job["features"], job["augmentation"], job["shard"])
    if corpus := job.get("unfiltered"):
        recordings = unfiltered(recordings, corpus, Path(folder))
    extracted = extract_all(recordings, extract, job["changes"], threads())
    write_cache(Path(folder), extracted, job["settings"])


if __name__ == "__main__":
    run(main, __doc__)
