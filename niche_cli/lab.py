"""Opening JupyterLab on the first chapter."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

__all__: list[str] = []

FIRST_CHAPTER = "notebooks/00_why_niching.ipynb"


def open_lab(folder: Path, options: Sequence[str] = ()) -> None:
    """Serve ``folder`` until the user stops JupyterLab."""
    from jupyterlab.labapp import main

    # By default, Run All before the kernel is up erases every picture and runs nothing.
    places = [os.environ.get("JUPYTER_CONFIG_PATH"), str(Path(__file__).with_name("jupyter"))]
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, places))
    os.chdir(folder)
    arguments = [f"--LabApp.default_url=/lab/tree/{FIRST_CHAPTER}", *options]
    in_container_as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    if in_container_as_root and "--allow-root" not in options:
        arguments.append("--allow-root")
    sys.argv = ["jupyter-lab", *arguments]
    main()  # type: ignore[no-untyped-call, unused-ignore]


if __name__ == "__main__":
    open_lab(Path.cwd(), sys.argv[1:])
