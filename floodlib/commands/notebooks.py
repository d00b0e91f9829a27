"""`floodlib notebooks`: copies of the collection for a course."""

import argparse
import re
from collections.abc import Iterator
from pathlib import Path

import nbformat

from .._files import write_whole
from .files import Notebook, collection, output_folder, read_notebook, save_notebook

# JupyterLab folds a solution by its cell's metadata; a static page needs an element for it.
_TEMPLATE = """
{%- extends 'lab/index.html.j2' -%}
{%- block input_group -%}
{%- if 'solution' in cell.metadata.get('tags', []) -%}
<details><summary style="cursor:pointer;margin-left:5.5em">Solution</summary>{{ super() }}</details>
{%- else -%}{{ super() }}{%- endif -%}
{%- endblock input_group -%}
"""


def _without_solutions(notebook: Notebook) -> Notebook:
    for place, cell in enumerate(notebook.cells):
        if "solution" in cell.metadata.get("tags", ()):
            notebook.cells[place] = nbformat.v4.new_code_cell("# Your answer", id=cell.id)
    return notebook


def _page(notebook: Notebook) -> str:
    from nbconvert import HTMLExporter

    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = re.sub(r"(\]\(\d\d_\w+)\.ipynb", r"\1.html", cell.source)
    title = notebook.cells[0].source.splitlines()[0].lstrip("# ")
    exporter = HTMLExporter(raw_template=_TEMPLATE)
    exporter.log.setLevel("ERROR")
    return exporter.from_notebook_node(notebook, {"metadata": {"name": title}})[0]


def add_arguments(command: argparse.ArgumentParser) -> None:
    command.add_argument("folder", type=Path, metavar="DIR")
    command.add_argument("--student", action="store_true", help="without the solutions")
    command.add_argument("--html", action="store_true", help="as static pages")


def run(given: argparse.Namespace) -> Iterator[str]:
    folder = output_folder(given.folder)
    for source in sorted(collection().glob("*.ipynb")):
        notebook = read_notebook(source)
        if given.student:
            notebook = _without_solutions(notebook)
        if given.html:
            page = folder / f"{source.stem}.html"
            write_whole(page, _page(notebook))
            yield f"Wrote {page}"
        else:
            yield save_notebook(notebook, folder / source.name)
