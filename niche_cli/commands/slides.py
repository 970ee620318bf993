"""Make lecture slides from the chapters, in a folder that works offline."""

import argparse
from pathlib import Path

__all__: list[str] = []


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "chapters",
        metavar="CHAPTER",
        nargs="*",
        help="a number such as 03, or a notebook that you have run and saved; by default all",
    )
    parser.add_argument(
        "--out", metavar="DIR", type=Path, default=Path("slides"), help="by default, slides"
    )


def run(args: argparse.Namespace) -> int:
    from niche_cli import materials

    chapters = sorted(materials.folder("notebooks").glob("[0-9][0-9]_*.ipynb"))
    if not chapters:
        raise ValueError("This installation holds no chapters: install the course again.")
    notebooks = [_notebook(name, chapters) for name in args.chapters] or chapters
    out = args.out.expanduser()
    try:
        from niche_cli.slides import folder

        counts = folder.write(notebooks, out)
    except ModuleNotFoundError as error:
        advice = 'In the course\'s folder, run: pip install ".[slides]"'
        raise ImportError(f"{error.name} is missing. {advice}") from error
    for name, count in counts.items():
        print(f"{name}: {count} slides")
    print(f"Open {out / folder.CONTENTS} in a browser.")
    return 0


def _notebook(name: str, chapters: list[Path]) -> Path:
    for chapter in chapters:
        if name.zfill(2) in (chapter.name[:2], chapter.stem) and name:
            return chapter
    if (path := Path(name).expanduser()).is_file():
        return path
    numbers = ", ".join(chapter.name[:2] for chapter in chapters)
    raise ValueError(f"{name!r} is neither a notebook's file nor a chapter ({numbers}).")
