"""The `fuzzydash` command."""

import io
import os
import sys
from collections.abc import Sequence

from fuzzydash.cli.arguments import build_parser
from fuzzydash.errors import InputError

BAD_INPUT = 2


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        # Windows gives a redirected stream a code page that has no σ.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "serve")
    arguments = build_parser().parse_args(words)
    try:
        status = int(arguments.run(arguments) or 0)
        sys.stdout.flush()
    except InputError as error:
        print(f"fuzzydash: {error}", file=sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except KeyboardInterrupt:
        return 130
    return status
