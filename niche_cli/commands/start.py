"""Copy the chapters and exercises to a folder of your own, and open JupyterLab there."""

import argparse
from pathlib import Path

__all__: list[str] = []

_KINDS = ("notebooks", "exercises")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="made if it does not exist")
    parser.add_argument("--no-launch", action="store_true", help="only copy")


def run(args: argparse.Namespace) -> int:
    from niche_cli import materials
    from niche_cli.lab import open_lab

    folder = args.folder.expanduser()
    for path in (folder, *(folder / kind for kind in _KINDS)):
        if path.exists() and not path.is_dir():
            raise ValueError(f"{path} is a file, and a folder is needed: choose another name.")
    copied = unchanged = 0
    for kind in _KINDS:
        originals = sorted(materials.folder(kind).glob("*.ipynb"))
        if not originals:
            raise ValueError(f"This installation holds no {kind}: install the course again.")
        (folder / kind).mkdir(parents=True, exist_ok=True)
        for original in originals:
            target, content = folder / kind / original.name, original.read_bytes()
            if _write_new(target, content):
                copied += 1
            elif target.is_file() and target.read_bytes() == content:
                unchanged += 1
            else:
                print(f"Kept your {kind}/{original.name}. For a fresh copy, rename it and rerun.")
    kept = f"; kept {unchanged} that were already there, unchanged" if unchanged else ""
    print(f"Copied {copied} notebooks to {folder}{kept}.", flush=True)
    if not args.no_launch:
        open_lab(folder)
    return 0


def _write_new(target: Path, content: bytes) -> bool:
    try:
        file = target.open("xb")
    except (FileExistsError, IsADirectoryError):
        return False
    try:
        with file:
            file.write(content)
    except BaseException:
        target.unlink()  # or the next run would keep half a notebook as the student's work
        raise
    return True
