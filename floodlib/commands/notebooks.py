"""`floodlib notebooks`: copies of the collection for a course."""

import argparse
import re
from collections.abc import Iterator

from .._files import user_path
from ..errors import InputError
from . import assignments, files
from .delivery import COPIES_LOG, deliver

# JupyterLab folds a cell by its metadata; a static page needs elements for that, and for alt text.
_TEMPLATE = """
{%- extends 'lab/index.html.j2' -%}
{%- macro folded(title, body) -%}
<details><summary style="cursor:pointer;margin-left:5.5em">{{ title | escape }}</summary>
{{- body -}}</details>
{%- endmacro -%}
{%- block input_group -%}
{%- if cell.metadata.get('jupyter', {}).get('source_hidden') -%}
{{ folded('Solution' if 'solution' in cell.metadata.get('tags', []) else 'Code', super()) }}
{%- else -%}{{ super() }}{%- endif -%}
{%- endblock input_group -%}
{%- block output_group -%}
{%- if cell.metadata.get('jupyter', {}).get('outputs_hidden') -%}{{ folded('Figures', super()) }}
{%- else -%}{{ super() }}{%- endif -%}
{%- endblock output_group -%}
{%- block data_png scoped -%}
{%- set alt = output.metadata.get('image/png', {}).get('alt', '') | escape -%}
{{ super() | replace('<img ', '<img alt="%s" ' % alt) }}
{%- endblock data_png -%}
"""
_SOLUTION = re.compile(rb'"tags": ?\[[^]]*"solution"|>Solution</summary>|### BEGIN SOLUTION')


def _page(notebook: files.Notebook) -> str:
    from nbconvert import HTMLExporter

    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = re.sub(r"(\]\(\d\d_\w+)\.ipynb", r"\1.html", cell.source)
    title = notebook.cells[0].source.splitlines()[0].lstrip("# ")
    exporter = HTMLExporter(raw_template=_TEMPLATE)
    exporter.log.setLevel("ERROR")
    return exporter.from_notebook_node(notebook, {"metadata": {"name": title}})[0]


def add_arguments(command: argparse.ArgumentParser) -> None:
    command.add_argument("folder", type=user_path, metavar="DIR")
    command.add_argument("--student", action="store_true", help="without the solutions")
    command.add_argument("--html", action="store_true", help="as static pages")
    command.add_argument("--nbgrader", action="store_true", help="as assignments to mark")


def run(given: argparse.Namespace) -> Iterator[str]:
    if given.nbgrader and (given.student or given.html):
        raise InputError("Give --nbgrader alone: nbgrader makes the students' copies itself.")
    folder = files.output_folder(given.folder)
    if given.nbgrader:
        yield from assignments.write_course(folder)
        return
    for source in sorted(files.collection().glob("*.ipynb")):
        notebook = files.read_notebook(source)
        if given.student:
            notebook = files.without_solutions(notebook)
        if given.html:
            name, text = f"{source.stem}.html", _page(notebook)
        else:
            name, text = source.name, files.serialised(notebook)
        yield deliver(folder, name, text.encode(), COPIES_LOG)
    if given.student:  # files that we kept, or the full edition in the other format
        for path in sorted([*folder.rglob("*.ipynb"), *folder.glob("*.html")]):
            if path.is_file() and _SOLUTION.search(path.read_bytes()):
                yield f"Before you hand this folder out: {path} still holds solutions."
