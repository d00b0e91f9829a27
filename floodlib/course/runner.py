"""Executing a notebook so that the same run always gives the same file."""

import asyncio
import base64
import os
import re
import subprocess
import tempfile
from pathlib import Path
from typing import Any, NamedTuple

from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from tqdm import tqdm

from ..errors import RunError
from .files import Notebook, read_notebook

_WIDGET = "application/vnd.jupyter.widget-view+json"


class Run(NamedTuple):
    notebook: Notebook
    figures: dict[str, bytes]
    ledger: str  # CSV text; empty for a notebook that reproduces no paper


def _apply_settings(notebook: Notebook, settings: dict[str, float | None]) -> None:
    """Into the source, so that the saved notebook runs again to the same results."""
    cell = next(c for c in notebook.cells if "parameters" in c.metadata.get("tags", ()))
    for name, value in settings.items():
        if value is not None:
            text = str(int(value) if value == int(value) else value)
            cell.source = re.sub(rf"(?m)^{name} = \S+", f"{name} = {text}", cell.source)


def _execute(notebook: Notebook, name: str, folder: str, ledger: Path, timeout: float) -> None:
    with tqdm(total=len(notebook.cells), desc=name, unit="cell", leave=False, disable=None) as bar:
        client = NotebookClient(
            notebook,
            kernel_name="python3",
            timeout=int(timeout),
            record_timing=False,
            store_widget_state=False,
            coalesce_streams=True,
            resources={"metadata": {"path": folder}},
            on_cell_start=lambda **_: bar.update(),
        )
        # With no folders to search, "python3" is this interpreter, whatever kernels the user has.
        manager: Any = client.create_kernel_manager()
        manager.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
        environment = os.environ | {"FLOODLIB_LEDGER": str(ledger), "TQDM_DISABLE": "1"}
        environment.pop("MPLBACKEND", None)
        try:
            client.execute(env=environment, stderr=subprocess.DEVNULL)
        except (Exception, asyncio.CancelledError) as error:
            if isinstance(error, CellExecutionError) and error.ename != "KeyboardInterrupt":
                cell = client.code_cells_executed
                reason = f"stopped in code cell {cell} ({error.ename}: {error.evalue})"
            else:  # nbclient answers Ctrl-C by tearing its kernel down, which can raise anything
                reason = f"was interrupted, or its kernel died ({type(error).__name__})"
            raise RunError(f"{name} {reason}. Nothing was written.") from error


def run_notebook(path: Path, scale: float | None = None, seed: int | None = None) -> Run:
    notebook = read_notebook(path)
    _apply_settings(notebook, {"SCALE": scale, "SEED": seed})
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        ledger = Path(folder) / "ledger.csv"
        _execute(notebook, path.name, folder, ledger, timeout=3600 * max(scale or 1, 1))
        rows = ledger.read_text(encoding="utf-8") if ledger.exists() else ""
    notebook.metadata["language_info"] = {"name": "python", "pygments_lexer": "ipython3"}
    figures = {}
    for output in (output for cell in notebook.cells for output in cell.get("outputs", ())):
        output.get("data", {}).pop(_WIDGET, None)  # dead without its kernel; the picture remains
        if name := output.get("metadata", {}).get("floodlib", {}).get("figure"):
            figures[name] = base64.b64decode(output.data["image/png"])
    return Run(notebook, figures, rows)
