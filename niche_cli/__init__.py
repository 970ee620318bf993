"""The ``niche`` command, and what only it uses. No chapter or sheet imports this package.

``commands`` has a module for each subcommand. The teacher's tools are ``grading`` and ``slides``.
"""

import argparse
import importlib
import io
import pkgutil
import sys
from collections.abc import Sequence

from niche_cli import commands
from niche_lib import __version__

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit code: 2 for bad input, 130 if interrupted."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # redirected, Windows would use cp1252: no Φ
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    parser = argparse.ArgumentParser(prog="niche", description="Finding Every Peak")
    parser.add_argument("--version", action="version", version=__version__)
    choices = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for found in pkgutil.iter_modules(commands.__path__):
        module = importlib.import_module(f"{commands.__name__}.{found.name}")
        summary = (module.__doc__ or "").partition("\n")[0]
        command = choices.add_parser(found.name, help=summary, description=module.__doc__)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    args = parser.parse_args(argv)
    try:
        return int(args.run(args))
    except (ValueError, OSError, ImportError) as error:
        print(f"niche {args.command}: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print(f"niche {args.command}: interrupted", file=sys.stderr)
        return 130
