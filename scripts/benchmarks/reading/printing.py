"""Printing results."""

from collections.abc import Iterable, Sequence


def print_table(title: str, note: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    lines = [f"| {' | '.join(map(str, row))} |" for row in (header, ["---"] * len(header), *rows)]
    print(f"\n### {title}\n\n{note}\n", *lines, sep="\n", flush=True)
