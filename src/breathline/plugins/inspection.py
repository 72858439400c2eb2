"""Import plug-ins, hold them to their contracts, and say what they declare.

python -m breathline.plugins.inspection OUT.json KIND NAME [KIND NAME ...]
"""

import inspect
import json
import sys
import traceback
from contextlib import suppress
from dataclasses import asdict
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from breathline import contracts
from breathline.errors import InputError
from breathline.options import takes_options
from breathline.plugins import own_files
from breathline.plugins.descriptions import Description
from breathline.plugins.finding import KEYS, KINDS, candidates, load
from breathline.plugins.option_schemas import option_keys
from breathline.seeds import file_digest


def inspected(kind: str, name: str) -> Description:
    """As `plugins.about`, but by importing the module into this process."""
    if kind == "keys":
        home, options = KEYS[name]
        keys = option_keys(getattr(import_module(f"breathline.{home}"), options))
        return Description("", keys, {}, [], {})
    module = load(kind, name)
    if own_files.is_own_file(name) or hasattr(module, KINDS[kind][1]):
        _require_contract(kind, module)
    try:
        keys = option_keys(module.Options)
    except Exception as error:
        raise InputError(
            f"{_place(module, module.Options)}: `Options` must be a dataclass whose fields a "
            f"config can fill, such as numbers, text and lists. {str(error).splitlines()[0]}"
        ) from None
    constants = {}
    for constant, value in vars(module).items():
        with suppress(TypeError, ValueError):
            if constant.isupper():
                constants[constant] = json.loads(json.dumps(value))
    summary = " ".join((module.__doc__ or "").split("\n\n")[0].split())
    return Description(summary, keys, constants, sorted(vars(module)), {})


def _place(module: ModuleType, member: Any = None) -> str:
    with suppress(OSError, TypeError):
        if own_files.is_users(file := inspect.getfile(member)):
            return f"{own_files.shown(file)}, line {inspect.getsourcelines(member)[1]}"
    return own_files.shown(str(module.__file__))


def _require_contract(kind: str, module: ModuleType) -> None:
    if kind in ("model", "kind"):
        tasks = getattr(module, "TASKS", None)
        is_list = isinstance(tasks, tuple | list) and (len(tasks) > 0 or kind == "kind")
        if not is_list or any(task not in candidates("task") for task in tasks or ()):
            raise InputError(
                f"{_place(module)}: `TASKS` must list the tasks that it serves, as in "
                f'`TASKS = ("breathing",)`. Choose from: {", ".join(candidates("task"))}.'
            )
    if kind != "model":
        _require_functions(module, [contracts.BY_KIND[kind]])
        return
    for task in module.TASKS:
        if task in contracts.MODELS:
            network, *others = contracts.MODELS[task]
            choices = [network] if hasattr(module, "build") else [*others, network]
            _require_functions(module, choices)


def _require_functions(module: ModuleType, choices: list[type]) -> None:
    """Those of any one of the contracts."""
    faults = [_fault(module, contract) for contract in choices]
    if all(faults):
        raise InputError(" Or: ".join(faults))


def _fault(module: ModuleType, contract: type) -> str:
    for name, wanted in inspect.getmembers(contract, inspect.isfunction):
        if name.startswith("_"):
            continue
        arguments = list(inspect.signature(wanted).parameters)[1:]
        if name == "extract" and hasattr(module, "load"):
            arguments.append("loaded")
        if name == "write" and getattr(module, "READS_PREDICTIONS", False):
            arguments.append("predictions")
        function: Any = getattr(module, name, None)
        if name == "loss" and callable(function) and not takes_options(function):
            arguments.pop()
        try:
            inspect.signature(function).bind(*arguments)
        except (TypeError, ValueError):
            return (
                f"{_place(module, function)}: it must define `{name}({', '.join(arguments)})`, as "
                f"breathline.contracts.{contract.__name__} describes."
            )
    return ""


def _answer(kind: str, name: str) -> dict[str, Any]:
    try:
        return asdict(inspected(kind, name))
    except InputError as error:
        return {"error": str(error)}
    except Exception as error:
        last = traceback.extract_tb(error.__traceback__)[-1]
        place = f"{last.filename}, line {last.lineno}: " * (not isinstance(error, SyntaxError))
        return {
            "error": f"The {kind} {name} cannot be imported. {place}{type(error).__name__}: {error}"
        }


def _own_answer(kind: str, path: str) -> dict[str, Any]:
    """With the user's files that the import opens, such as a table of constants."""
    opened = [path]

    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and isinstance(arguments[0], str | Path):
            opened.append(str(arguments[0]))

    sys.addaudithook(note)
    own_files.allow(path)
    answer = _answer(kind, path)
    # A module that Python found compiled was never opened.
    opened += [
        vars(m).get("__file__") or "" for m in list(sys.modules.values()) if inspect.ismodule(m)
    ]
    files = {str(Path(file).absolute()) for file in opened if file}
    return answer | {"files": {f: file_digest(f) for f in sorted(files) if own_files.is_users(f)}}


def main(out: str, *words: str) -> None:
    answers = [
        (_own_answer if own_files.is_own_file(name) else _answer)(kind, name)
        for kind, name in zip(words[::2], words[1::2], strict=True)
    ]
    Path(out).write_text(json.dumps(answers), encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
