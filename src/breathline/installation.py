"""What to say when the small install is asked for something that only the full one has."""

from importlib.util import find_spec

from breathline.errors import InputError

ONLY_IN_FULL = (
    *("bioread", "edfio", "huggingface_hub", "numba", "onnx", "pyarrow", "sklearn", "snakemake"),
    *("statsmodels", "torch", "torchaudio", "xgboost"),
)


def missing_package(error: ModuleNotFoundError) -> str:
    package = (error.name or "").partition(".")[0]
    if package not in ONLY_IN_FULL:
        return f"{error}. Install breathline again."
    return _advice(package)


def require(package: str, what: str = "This", other_way: str = "") -> None:
    if find_spec(package) is None:
        raise InputError(_advice(package, what) + other_way)


def _advice(package: str, what: str = "This") -> str:
    return (
        f"{what} needs {package}, which is not installed. Install the full breathline: "
        '`pip uninstall breathline-lite`, then `pip install "git+URL"` without '
        "`#subdirectory=lite`, or `pip install .` in a clone."
    )
