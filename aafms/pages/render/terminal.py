"""A description as plain text."""

import textwrap
from itertools import zip_longest

from rich.cells import cell_len

from aafms.pages.description import Block, Bullets, Choice, Command, Page, Section, Table
from aafms.text import for_terminal

WIDTH = 100
_WIDEST_CELL = 70


def as_text(page: Page) -> str:
    """The answer, then all but the plots. Warnings are left to the caller, for standard error."""
    parts = ["\n".join(filter(None, map(_wrapped, (page.title, page.subtitle))))]
    parts.append(_wrapped(page.answer))
    for part in page.sections:
        for section in part.sections.values() if isinstance(part, Choice) else [part]:
            parts += _section(section, page)
    return "\n\n".join(filter(None, parts))


def _section(section: Section, page: Page) -> list[str]:
    texts = [_block(block) for block in section.shown(on_page=False) if block not in page.warnings]
    title = for_terminal(section.title)
    return [f"{title}\n{'═' * cell_len(title)}", *texts] if texts and title else texts


def _block(block: Block) -> str:
    match block:
        case Table():
            lines = [_wrapped(block.title), _table(block), _wrapped(block.caption)]
        case Bullets(title, items):
            lines = [_wrapped(title), *(_wrapped(item, "  ", "    ") for item in items)]
        case Command(purpose, line):
            lines = [_wrapped(purpose), line and f"  {for_terminal(line)}"]
        case _:
            lines = [_wrapped(str(block))]
    return "\n".join(filter(None, lines))


def _table(table: Table) -> str:
    """No cell is cut short and no figure is wrapped: columns that do not fit go on underneath."""
    rows = [
        line
        for row in (table.headings, *table.rows)
        for line in zip_longest(
            *(_wrapped(cell, width=_WIDEST_CELL).split("\n") for cell in row), fillvalue=""
        )
    ]
    columns = []
    for at, cells in enumerate(zip(*rows, strict=True)):
        width = max(map(cell_len, cells))
        align = str.rjust if table.holds_figures(at) else str.ljust
        columns.append([align(cell, width + len(cell) - cell_len(cell)) for cell in cells])
    names, *others = columns
    parts = [names]
    for column in others:
        if parts[-1] is not names and cell_len(f"{parts[-1][0]}  {column[0]}") > WIDTH:
            parts.append(names)
        parts[-1] = list(map("  ".join, zip(parts[-1], column, strict=True)))
    parts[1:] = [  # a row with nothing more to say is not repeated
        [line for name, line in zip(names, part, strict=True) if line[len(name) :].strip()]
        for part in parts[1:]
    ]
    lines = [[heading, "─" * cell_len(heading), *body] for heading, *body in filter(None, parts)]
    return "\n\n".join("\n".join(map(str.rstrip, part)) for part in lines)


def _wrapped(text: str, first: str = "", later: str = "", width: int = WIDTH) -> str:
    return textwrap.fill(
        for_terminal(text),
        width,
        initial_indent=first,
        subsequent_indent=later,
        break_on_hyphens=False,
        break_long_words=False,
    )
