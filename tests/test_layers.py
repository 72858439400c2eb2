"""The shape of the package, as docs/architecture.md draws it."""

import ast
from graphlib import TopologicalSorter

from helpers import ROOT

PACKAGE = ROOT / "src/breathline"
ORDER = [
    *("dsp", "io", "corpora", "features", "scoring", "models", "training", "measures"),
    *("inference", "tasks", "tables", "report", "studies", "pages", "jobs", "publishing"),
    *("planning", "analysis", "commands"),
]
JOINT_SENSING = {"studies.cough.tables.joint", "studies.cough.figures.joint_events"}
MODULES = {
    ".".join(path.relative_to(PACKAGE).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}


def imports(module):
    """Of our own modules: at the top, in a function, or for the type checker alone."""
    names = set()
    for node in ast.walk(ast.parse(MODULES[module].read_bytes())):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{module} has a relative import"
            for alias in node.names:
                whole = f"{node.module}.{alias.name}"
                names.add(whole if whole.removeprefix("breathline.") in MODULES else node.module)
    return {name.removeprefix("breathline.") for name in names if name.startswith("breathline.")}


GRAPH = {module: imports(module) for module in MODULES}
EDGES = [(module, other) for module, others in GRAPH.items() for other in others]


def test_our_own_code_uses_no_old_name():
    assert [edge for edge in EDGES if edge[1] not in MODULES] == []


def test_there_is_no_import_circle():
    assert len(list(TopologicalSorter(GRAPH).static_order())) >= len(MODULES)


def test_packages_import_only_from_those_before_them():
    rank = {
        module: ORDER.index(top) for module in MODULES if (top := module.split(".")[0]) in ORDER
    }
    assert [(a, b) for a, b in EDGES if a in rank and rank.get(b, -1) > rank[a]] == []


def test_no_study_knows_another_but_for_joint_sensing():
    study = {m: m.split(".")[1] for m in MODULES if m.startswith("studies.")}
    across = {(a, study[b]) for a, b in EDGES if {a, b} <= set(study) and study[a] != study[b]}
    assert across <= {(module, "breathing") for module in JOINT_SENSING}
