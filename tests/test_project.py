"""The rules of the project itself: its layers, its public surface and its documentation."""

import ast
import graphlib
import json
import re
import shlex
import shutil
from pathlib import Path

import pytest
import typer.main

import hybrid_wdp as wdp
from hybrid_wdp.cli.app import application
from tests.auctions import ROOT

#: A part of the package imports only from the layers before its own.
LAYERS = [
    ["model"],
    ["formulation", "generators", "search", "wording"],
    ["formats", "sheets"],
    ["backends"],
    ["methods", "workers"],
    ["solving"],
    ["payments", "live"],
    ["experiments", "analysis", "certificates"],
    ["clearing", "preparing"],
    ["report"],
    ["live_requests", "essentials", "on_demand"],
    ["web"],
    ["cli"],
]
#: A sheet is one of the formats, and is read with their options and sources.
PARTNERS = {"formats", "sheets"}
#: The layers within `search/`.
SEARCH_LAYERS = [
    ["claims", "control", "tactics"],
    ["strategy"],
    ["incumbent", "options"],
    ["run"],
    ["compiled", "plain"],
    ["subproblem", "bounds", "conflicts"],
    ["domain", "greedy"],
    ["presolve", "branch_and_cut"],
    ["engines"],
    ["scheduling"],
]
COMPILER = ("numba", "llvmlite")
SURFACE = Path(__file__).with_name("public_surface.json")
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.S | re.M)


def flags(command, path="hybrid-wdp"):
    found = {path: sorted(name for p in command.params for name in p.opts if name.startswith("-"))}
    for name, inner in getattr(command, "commands", {}).items():
        found |= flags(inner, f"{path} {name}")
    return found


def imports_by_module():
    """Each module's dotted name within the package, and every name that it imports anywhere."""
    for path in (ROOT / "hybrid_wdp").rglob("*.py"):
        own = ".".join(path.relative_to(ROOT / "hybrid_wdp").with_suffix("").parts)
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                yield from ((own, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{own} has a relative import"
                yield from ((own, f"{node.module}.{alias.name}") for alias in node.names)


def is_within(name, *places):
    return any(f"{name}.".startswith(f"{place}.") for place in places)


@pytest.mark.slow
@pytest.mark.parametrize(("folder", "layers"), [("", LAYERS), ("search.", SEARCH_LAYERS)])
def test_a_part_imports_only_from_the_layers_before_its_own(folder, layers):
    depth = {name: number for number, layer in enumerate(layers) for name in layer}
    for own, imported in imports_by_module():
        if own.startswith(folder) and imported.startswith(f"hybrid_wdp.{folder}"):
            importer = own.removeprefix(folder).split(".")[0]
            source = imported.removeprefix(f"hybrid_wdp.{folder}").split(".")[0]
            is_apart = importer != source and {importer, source} != PARTNERS
            if is_apart and not (importer.startswith("__") or source.startswith("__")):
                assert depth[source] < depth[importer], f"{own} imports {imported}"


def test_no_modules_import_each_other_in_a_circle():
    imports = [(f"hybrid_wdp.{own}".removesuffix(".__init__"), n) for own, n in imports_by_module()]
    modules, order = {module for module, _ in imports}, graphlib.TopologicalSorter()
    for module, name in imports:
        source = name if name in modules else name.rpartition(".")[0]
        if source in modules and source not in (module, "hybrid_wdp"):
            order.add(module, source)
    sorted_modules = list(order.static_order())  # This raises an error that names any circle.
    assert sorted_modules.index("hybrid_wdp.model.rule") < sorted_modules.index("hybrid_wdp.cli")


@pytest.mark.slow
def test_scheduling_knows_the_engines_only_through_their_protocol():
    engines = "hybrid_wdp.search.engines"
    for own, imported in imports_by_module():
        if is_within(own, "search.scheduling") and is_within(imported, engines):
            assert is_within(imported, f"{engines}.protocol", f"{engines}.structure"), own


def test_no_module_of_the_package_is_imported_by_a_string():
    """Such an import would escape mypy and the test of layers."""
    by_string = re.compile(r'import_module\(\s*(f"|"hybrid_wdp|"\.)')
    sources = (ROOT / "hybrid_wdp").rglob("*.py")
    assert [path for path in sources if by_string.search(path.read_text())] == []


def test_only_one_folder_imports_numba():
    users = {own for own, imported in imports_by_module() if is_within(imported, *COMPILER)}
    assert {own.rpartition(".")[0] for own in users} == {"search.compiled"}


def test_the_public_names_and_flags_are_those_that_were_promised():
    """Add to the file what is new. Nothing that was released may leave it."""
    surface = {"python": sorted(wdp.__all__), **flags(typer.main.get_command(application()))}
    assert surface == json.loads(SURFACE.read_text())


def test_the_docs_name_everything_public():
    assert [n for n in wdp.__all__ if f"`{n}`" not in (ROOT / "docs/python.md").read_text()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for target, _, anchor in (
        link.partition("#") for link in re.findall(r"\]\(([^)]+)\)", page.read_text())
    ):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_the_python_examples_run(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    for block in blocks(page, "python"):
        exec(block, {})


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "console")], ids=lambda p: p.name)
def test_the_commands_print_what_the_docs_show(page, command):
    def timeless(text):
        """Without the time, and the length of a table's rule, which varies with Rich's version."""
        return re.sub(r"in [0-9.]+ s|(?<=─)─+", "", text).split()

    shutil.copytree(ROOT / "data", "data")
    shutil.copytree(ROOT / "docs/freight", "docs/freight")
    for example in "".join(blocks(page, "console")).split("$ hybrid-wdp ")[1:]:
        line, _, shown = example.partition("\n")
        assert timeless(command(*shlex.split(line)).out) == timeless(shown)
