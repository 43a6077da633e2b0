"""The `fuzzydash` command."""

import contextlib
import errno
import importlib
import io
import os
import sys
from collections.abc import Sequence

from fuzzydash.cli.attending import INTERRUPTED, attended, compilations_shown
from fuzzydash.errors import InputError

FAILED = 1
BAD_INPUT = 2


def _load_server() -> None:
    """Its imports take seconds. The thread that attends to them has ended before the server forks."""
    with attended("Starting"):
        importlib.import_module("fuzzydash.cli.arguments")
        importlib.import_module("fuzzydash.web.server.serving")


def _run(words: list[str], *, is_program: bool) -> int:
    serving = words[0] == "serve"
    if is_program and serving:
        _load_server()
    with attended() if is_program and not serving else contextlib.nullcontext():
        from fuzzydash.cli.arguments import build_parser  # Here, so that Ctrl+C is clean during the slow imports too.

        arguments = build_parser().parse_args(words)
        with compilations_shown(alone=serving) if is_program else contextlib.nullcontext():
            try:
                return int(arguments.run(arguments) or 0)
            finally:
                sys.stdout.flush()


def _complain(problem: object, status: int) -> int:
    print(f"fuzzydash: {problem}", file=sys.stderr)
    return status


def _drop_output() -> None:
    """Otherwise Python would try again to write it on the way out, and fail aloud."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # It was closed, as by >&-, or this is pythonw.
            setattr(sys, name, os.fdopen(os.open(os.devnull, os.O_WRONLY), "w", closefd=False))
        # Windows gives a redirected stream a code page that has no σ.
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")


def main(argv: Sequence[str] | None = None) -> int:
    """Given `argv`, it is a guest in someone's program, and leaves the terminal and the signals alone."""
    _prepare_streams()
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "serve")
    try:
        return _run(words, is_program=argv is None)
    except InputError as error:
        return _complain(error, BAD_INPUT)
    except BrokenPipeError:
        _drop_output()
        return FAILED
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT):
            raise
        _drop_output()
        return _complain(f"Cannot write the output: {error.strerror}.", FAILED)
    except MemoryError:
        return _complain("There is not enough memory for this. Ask for fewer points, levels or cells.", FAILED)
    except KeyboardInterrupt:
        return INTERRUPTED
