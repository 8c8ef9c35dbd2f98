"""What import-linter's layers cannot see: circles inside a folder, and one name for two things."""

import ast
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import grimp

ROOT = Path(__file__).parents[1]
SOURCES = [path for folder in ("tokenizer", "recipes") for path in (ROOT / folder).rglob("*.py")]


def test_no_modules_import_each_other_even_inside_functions():
    graph = grimp.build_graph("thailao", "thailao_recipes", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    order = list(TopologicalSorter(imports).static_order())  # A circle raises an error that names it.
    assert order.index("thailao.scheme.syllable") < order.index("thailao_recipes.cli.app")


def test_no_two_classes_share_a_name():
    homes = defaultdict(list)
    for path in SOURCES:
        for node in ast.parse(path.read_text(encoding="utf-8")).body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                homes[node.name].append(str(path.relative_to(ROOT)))
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}
