"""Write out how a table was made."""

from breathline.jobs.runner import run
from breathline.publishing.provenance import write_methods

if __name__ == "__main__":
    run(write_methods, __doc__)
