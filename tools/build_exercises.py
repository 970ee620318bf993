"""Build solutions/NAME.ipynb and exercises/NAME.ipynb from solutions/src/NAME.py.

python tools/build_exercises.py 00 03    these chapters
python tools/build_exercises.py          all of them
"""

import argparse
from pathlib import Path

from nbclient import NotebookClient

from niche_cli.grading.masters.assignment import load_assignment, notebook_text

ROOT = Path(__file__).resolve().parents[1]


def build(source: Path) -> None:
    """Run the master, so that its readers see the results, and write both notebooks."""
    assignment = load_assignment(source, strict=True)
    master = assignment.master
    metadata = master.metadata.copy()
    NotebookClient(master, timeout=600, record_timing=False, store_widget_state=False).execute()
    master.metadata = metadata  # without this machine's Python version
    for folder, notebook in (("solutions", master), ("exercises", assignment.released)):
        target = ROOT / folder / f"{source.stem}.ipynb"
        target.parent.mkdir(exist_ok=True)
        target.write_text(notebook_text(notebook), encoding="utf-8", newline="\n")
        print(f"Wrote {target.relative_to(ROOT)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("chapters", nargs="*", help="chapter numbers; by default all")
    sources = {path.stem[:2]: path for path in sorted((ROOT / "solutions" / "src").glob("*.py"))}
    chapters = [chapter[:2].zfill(2) for chapter in parser.parse_args().chapters] or list(sources)
    if unknown := set(chapters) - set(sources):
        parser.error(f"solutions/src/ has no chapter {', '.join(sorted(unknown))}")
    for chapter in chapters:
        build(sources[chapter])


if __name__ == "__main__":
    main()
