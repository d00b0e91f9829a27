"""Where the notebooks are, and reading and writing them."""

import base64
import hashlib
import itertools
import json
import re
from pathlib import Path
from typing import Any

import nbformat

from ..errors import InputError

PACKAGE = Path(__file__).resolve().parents[1]
AFTERWORD = re.compile(r"<details>\s*<summary>When you have done it.*?</details>\s*", re.S)
Notebook = Any


def collection() -> Path:
    """Find the notebooks' folder: inside the installed package, or beside it in a checkout."""
    return (PACKAGE if (PACKAGE / "notebooks").is_dir() else PACKAGE.parent) / "notebooks"


def read_notebook(path: Path) -> Notebook:
    try:
        return nbformat.reads(path.read_text(encoding="utf-8"), as_version=4)
    except (ValueError, AttributeError, nbformat.ValidationError):
        raise InputError(f"{path} is not a Jupyter notebook.") from None


def declared(notebook: Notebook) -> dict[str, Any]:
    """Return what a notebook's metadata tells floodlib, such as the name of its `study`."""
    return notebook.metadata.get("floodlib", {})


def study_notebooks() -> dict[str, Path]:
    """Find the course's notebooks that declare a study, by its name."""
    paths = sorted(collection().glob("*.ipynb"))
    return {name: path for path in paths if (name := declared(read_notebook(path)).get("study"))}


def without_solutions(notebook: Notebook) -> Notebook:
    """Drop the solutions, and the folded notes that tell what an exercise shows."""
    cells = [c for c in notebook.cells if "solution" not in c.metadata.get("tags", ())]
    for cell in cells:
        cell.source = AFTERWORD.sub("", cell.source)  # a note may share its cell with other text
    notebook.cells = [cell for cell in cells if cell.source]
    return notebook


def outputs(notebook: Notebook) -> list[Any]:
    return [output for cell in notebook.cells for output in cell.get("outputs", ())]


def figures(notebook: Notebook, stem: str = "figure") -> dict[str, bytes]:
    """Collect the pictures that `lesson.show` named, and number those that it did not show."""
    found, numbers = {}, itertools.count(1)
    for output in outputs(notebook):
        if picture := output.get("data", {}).get("image/png"):
            name = output.metadata.get("floodlib", {}).get("figure")
            if not name and "alt" not in output.metadata.get("image/png", {}):
                name = f"{stem}_{next(numbers)}"
            if name:
                found[re.sub(r"[^\w .-]", "_", name)] = base64.b64decode(picture)
    return found


def output_folder(folder: Path) -> Path:
    if folder.resolve() == collection():
        raise InputError(f"{folder} holds the original notebooks. Choose another folder.")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Give a folder.")
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def digest(notebook: Notebook) -> str:
    """Hash what a person can type in a notebook. Running the notebook does not change the hash."""
    typed = [
        (cell.cell_type, cell.source, cell.get("attachments") or {}) for cell in notebook.cells
    ]
    return hashlib.sha256(json.dumps(typed, sort_keys=True).encode()).hexdigest()[:16]


def serialised(notebook: Notebook) -> str:
    """Write a notebook as text, with a digest that tells whether it has been edited since."""
    notebook.metadata["floodlib"] = {**declared(notebook), "digest": digest(notebook)}
    return nbformat.writes(notebook) + "\n"
