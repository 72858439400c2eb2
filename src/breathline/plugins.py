"""Find the modules that a config can name, and read their options without importing them."""

import ast
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from itertools import pairwise
from pathlib import Path
from types import ModuleType
from typing import Any

from breathline import options
from breathline.errors import InputError
from breathline.old_names import current_name

PACKAGE = Path(__file__).parent

# For each kind: its package, and the name that a module must define to be more than a helper.
KINDS = {
    "layout": ("corpora.layouts", "rows"),
    "style": ("corpora.simulators", "write"),
    "recipe": ("corpora.recipes", "write"),
    "extractor": ("features.extractors", "extract"),
    "model": ("models", "TASKS"),
    "task": ("tasks", "train"),
    "kind": ("tables", "summarise"),
    "figure": ("report.figures", "draw"),
}


@dataclass(frozen=True)
class Description:
    """What a module's source says about it."""

    summary: str
    options: type
    docs: dict[str, str]
    """The docstring of each field of `options`."""
    constants: dict[str, Any]
    defines: frozenset[str]


def module_name(kind: str, name: str) -> str:
    shared = f"breathline.{KINDS[kind][0]}.{name}"
    return shared if source_path(shared) else current_name(shared)


def source_path(module: str) -> Path | None:
    """The file of one of our modules or packages, or None if there is none of that name."""
    base = PACKAGE.joinpath(*module.split(".")[1:])
    return next((p for p in (base.with_suffix(".py"), base / "__init__.py") if p.is_file()), None)


def parse(path: Path) -> ast.Module:
    try:
        return ast.parse(path.read_bytes(), str(path))
    except SyntaxError as error:
        raise InputError(f"{path}, line {error.lineno}: {error.msg}. Mend that line.") from None


@cache
def describe(module: str, options_class: str = "Options") -> Description:
    """Read `Options` and the literal constants from the source, which spares importing torch."""
    path = source_path(module)
    if path is None:
        raise ModuleNotFoundError(module)
    tree = parse(path)
    namespace: dict[str, Any] = dict(vars(options))
    exec("@dataclass(frozen=True)\nclass Options: ...", namespace)
    docs, constants, defines = {}, {}, set()
    for node in tree.body:
        match node:
            case ast.ClassDef(name=name) if name == options_class:
                exec(compile(ast.Module([node], []), str(path), "exec"), namespace)
                docs = _field_docs(node)
            case ast.ImportFrom(module=str() as other, names=aliases) if _is_ours(other):
                shared = {alias.name for alias in aliases if alias.asname in (None, alias.name)}
                if options_class in shared:
                    borrowed = describe(other, options_class)
                    namespace[options_class], docs = borrowed.options, borrowed.docs
                if "DEFAULTS" in shared:
                    constants["DEFAULTS"] = describe(other).constants["DEFAULTS"]
            case ast.FunctionDef(name=name):
                defines.add(name)
            case (
                ast.Assign(targets=[ast.Name(id=name)], value=value)
                | ast.AnnAssign(target=ast.Name(id=name), value=ast.expr() as value)
            ):
                defines.add(name)
                try:
                    constants[name] = ast.literal_eval(value)
                except ValueError:
                    continue
    summary = " ".join((ast.get_docstring(tree) or "").split("\n\n")[0].split())
    return Description(summary, namespace[options_class], docs, constants, frozenset(defines))


def _is_ours(module: str) -> bool:
    return module.startswith("breathline.") and source_path(module) is not None


def _field_docs(node: ast.ClassDef) -> dict[str, str]:
    docs = {}
    for pair in pairwise(node.body):
        match pair:
            case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(ast.Constant(str() as text)):
                docs[name] = " ".join(text.split())
    return docs


def exists(kind: str, name: object) -> bool:
    if not isinstance(name, str) or not name.isidentifier() or name.startswith("_"):
        return False
    module = module_name(kind, name)
    return source_path(module) is not None and KINDS[kind][1] in describe(module).defines


def names(kind: str) -> list[str]:
    found = {path.stem for path in PACKAGE.rglob("*")}
    return sorted(name for name in found if exists(kind, name))


def about(kind: str, name: str) -> Description:
    return describe(module_name(kind, name))


def require(kind: str, name: str) -> None:
    if not exists(kind, name):
        raise InputError(f"There is no {kind} {name!r}. Choose from: {', '.join(names(kind))}.")


def is_network(model: str) -> bool:
    require("model", model)
    return "build" in about("model", model).defines


def load(kind: str, name: str) -> ModuleType:
    """Import a module by the name that a config or a saved model gives it."""
    require(kind, name)
    return import_module(module_name(kind, name))
