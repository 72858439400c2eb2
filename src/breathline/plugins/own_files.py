"""Import a user's own file, and point to the line of it at which something went wrong."""

import hashlib
import os
import sys
import threading
import traceback
from importlib import import_module, invalidate_caches
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

from breathline.errors import InputError

_NOT_USERS = (
    Path(__file__).parents[1],
    Path(__file__).resolve().parents[1],
    Path(os.__file__).parent,
)
_NO_SOURCE = {"site-packages", "dist-packages", "__pycache__"}
_allowed: set[Path] = set()
_loaded: dict[Path, ModuleType] = {}
_folders: list[Path] = []
_versions: dict[Path, str] = {}
_importing = threading.RLock()


def is_own_file(name: object) -> bool:
    return isinstance(name, str) and name.endswith(".py")


def located(name: str | Path) -> Path:
    return Path(os.path.expandvars(name)).expanduser().resolve()


def allow(*files: str | Path) -> None:
    """Let this process run these files, where a saved model or a config entry names them."""
    _allowed.update(map(located, files))


def allow_version(file: str | Path, version: str) -> None:
    """As `allow`, and import it afresh if `version`, a digest of its files, is a new one.

    A notebook lives through many edits, and must not run the code of before.
    """
    path = located(file)
    with _importing:
        _allowed.add(path)
        if _versions.get(path) != version and path in _loaded:
            del _loaded[path]
            _forget_modules(path.parent, _package_of(path.parent))
            invalidate_caches()
        _versions[path] = version


def load(name: str, needs_consent: bool) -> ModuleType:
    path = located(name)
    if needs_consent and path not in _allowed:
        raise InputError(
            f"The model needs the code in {name}, which is not run unless you ask for it. If you "
            f"trust that file, call `breathline.plugins.allow({name!r})` first."
        )
    if not path.is_file():
        raise InputError(f"There is no file {name} (looked for {path}). Correct the path.")
    with _importing:
        if path not in _loaded:
            _search_first(path.parent)
            # Python's bytecode cache would miss an edit of the same length within one second.
            writes_no_bytecode, sys.dont_write_bytecode = sys.dont_write_bytecode, True
            try:
                _loaded[path] = _imported(path)
            except (Exception, SystemExit) as error:
                raise InputError(mistake(error) or f"{name}: {error}") from error
            finally:
                sys.dont_write_bytecode = writes_no_bytecode
        return _loaded[path]


def _search_first(folder: Path) -> None:
    """As for a script. A `common.py` from another of the user's folders is not this one's."""
    if _folders and (earlier := _folders[-1]) != folder:
        _forget_modules(earlier)
    _folders.append(folder)
    sys.path.insert(0, str(folder))


def _forget_modules(folder: Path, package: str | None = None) -> None:
    """Those that were imported from a user's folder, and any within `package`."""
    for name, module in list(sys.modules.items()):
        file = vars(module).get("__file__") if isinstance(module, ModuleType) else None
        top = folder / name.partition(".")[0]
        is_theirs = (
            file and is_users(file) and (file == f"{top}.py" or Path(file).is_relative_to(top))
        )
        if is_theirs or top.name == package:
            del sys.modules[name]


def _package_of(folder: Path) -> str:
    return f"_breathline_own_{hashlib.sha256(bytes(folder)).hexdigest()[:8]}"


def _imported(path: Path) -> ModuleType:
    """Within a package made for its folder, so that `from . import layers` works too."""
    package = _package_of(path.parent)
    if package not in sys.modules:
        sys.modules[package] = module_from_spec(ModuleSpec(package, None, is_package=True))
        import_module(package).__path__.append(str(path.parent))
    spec = spec_from_file_location(f"{package}.{path.stem.replace('.', '_')}", path)
    assert spec is not None
    assert spec.loader is not None
    module = sys.modules[spec.name] = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def is_users(file: str) -> bool:
    """Whether a file lies with the user's own, where breathline or its libraries may lie too."""
    path = Path(file)
    if any(map(path.is_relative_to, _NOT_USERS)) or path == located(sys.argv[0]):
        return False
    within = [path.relative_to(folder).parts for folder in _folders if path.is_relative_to(folder)]
    return any(_NO_SOURCE.isdisjoint(parts) for parts in within)


def mistake(error: BaseException | None) -> str:
    """The error with the user's file and line, or nothing if no such line took part in it."""
    while error is not None:
        places = [(f.filename, f.lineno) for f in traceback.extract_tb(error.__traceback__)]
        cause = str(error)
        if isinstance(error, SyntaxError) and error.filename:
            places, cause = [*places, (error.filename, error.lineno)], error.msg
        for file, line in reversed(places):
            if is_own_file(file) and is_users(file):
                return f"{shown(file)}, line {line}: {type(error).__name__}: {cause}"
        error = error.__cause__ or error.__context__
    return ""


def shown(file: str | Path) -> str:
    path = Path(file)
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def loaded() -> list[str]:
    return [shown(path) for path in _loaded]
