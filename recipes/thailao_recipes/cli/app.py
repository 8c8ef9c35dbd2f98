"""Finds the command that was asked for, and turns mistakes into one sentence and an exit status."""

import functools
import inspect
import io
import os
import re
import sys
import warnings
from collections.abc import Callable, Iterable, Sequence
from importlib import import_module
from typing import Annotated, NamedTuple, NoReturn

import typer

from thailao.errors import ThaiLaoError


class Command(NamedTuple):
    module: str  # under thailao_recipes.cli; it has a function named as the command
    extra: str | None = None  # what to install when one of its imports is missing


COMMANDS = {
    "romanize": Command("romanize"),
    "encode": Command("tokens"),
    "decode": Command("tokens"),
    "vocab": Command("tokens"),
    "subwords": Command("subwords", "data"),
    "spell": Command("spell"),
    "explain": Command("explain"),
    "compare": Command("compare", "data"),
    "prepare": Command("prepare", "data"),
    "export": Command("export", "data"),
    "tones": Command("tones", "data"),
    "train": Command("train", "train"),
    "transcribe": Command("transcribe", "train"),
    "speak": Command("speak", "train"),
    "listen": Command("listen", "train"),
    "evaluate": Command("evaluate", "train"),
    "transfer": Command("transfer", "train"),
}
INTERRUPTED = 130  # what a shell reports after Ctrl-C


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line, and exit with its status."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    name = arguments[0] if arguments and arguments[0] in COMMANDS else None
    _write_utf8()
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            try:
                _run(name, arguments)
            finally:
                sys.stdout.flush()
    except BrokenPipeError:
        _leave_quietly()
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except ThaiLaoError as error:
        _fail(str(error))
    except OSError as error:
        _fail(f"{error.strerror}{f': {error.filename}' if error.filename else ''}." if error.strerror else str(error))
    except ModuleNotFoundError as error:
        extra = COMMANDS[name].extra if name else None
        package = (error.name or "more packages").partition(".")[0]
        if extra is None or package.startswith("thailao"):
            raise
        _fail(f"thailao {name} needs {package}: install it with pip install 'thailao[{extra}]'.")


def _run(name: str | None, arguments: list[str]) -> None:
    if name == "romanize" and not any(argument.startswith("-") for argument in arguments):
        # With no options there is nothing to parse, and building the parser takes a fifth of the start-up time.
        from thailao_recipes.cli.romanize import romanize

        romanize(arguments[1:])
        sys.exit(0)
    typer.main.get_command(build_app([name] if name else COMMANDS)).main(arguments, prog_name="thailao")


def build_app(names: Iterable[str] = COMMANDS) -> typer.Typer:
    """An app with the named commands. Importing only the one that will run keeps start-up short."""
    app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None)
    app.callback(help=_help_of(_root), context_settings={"help_option_names": ["-h", "--help"]})(_root)
    for name in names:
        function = getattr(import_module(f"{__package__}.{COMMANDS[name].module}"), name)
        app.command(name, help=_help_of(function))(_ending_quietly(function))
    return app


def _print_version(is_asked: bool) -> None:
    if is_asked:
        from thailao import __version__

        print(f"thailao {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """One phonemic alphabet and one set of token IDs for Thai and Lao, with recipes for speech models.

    Example:
      thailao romanize "สวัสดีครับ ສະບາຍດີ"
    """


def _help_of(function: object) -> str:
    """The docstring, with its examples marked so that they are not rewrapped."""
    paragraphs = inspect.cleandoc(function.__doc__ or "").split("\n\n")
    is_example = re.compile(r"^\s*(Examples?:|(\$ )?thailao )", re.MULTILINE).search
    return "\n\n".join(f"\b\n{text}" if is_example(text) and "\b" not in text else text for text in paragraphs)


def _ending_quietly(function: Callable[..., None]) -> Callable[..., None]:
    """Typer would report a closed pipe, as after `| head`, as a failure."""

    @functools.wraps(function)
    def run(*arguments: object, **options: object) -> None:
        try:
            function(*arguments, **options)
        except BrokenPipeError:
            _leave_quietly()

    return run


def _leave_quietly() -> NoReturn:
    # Python flushes stdout again as it exits, and would complain of the same closed pipe.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    sys.exit(0)


def _write_utf8() -> None:
    """Thai, Lao and IPA must print whatever the locale."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def _show_warning(message: Warning | str, *_where: object, **_options: object) -> None:
    print(f"warning: {message}", file=sys.stderr)


def _fail(message: str) -> NoReturn:
    print(f"error: {message}", file=sys.stderr)
    sys.exit(1)
