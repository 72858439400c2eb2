"""Start local jobs as forks of a process that has already imported the large libraries.

Only libraries are shared. Each job imports breathline's own code afresh and ends with its process.
"""

SOCKETS = "BREATHLINE_WARM"
"""The environment variable that names the folder of a run's sockets."""
KINDS = ("plain", "torch")
"""One server each, so that a job without a network never holds torch."""
TAKEN = b"+"
"""A server's first answer. The job's exit status follows, as one byte."""
