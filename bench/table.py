"""Prints Markdown tables, and keeps the targets that were missed."""

misses: list[str] = []


def head(*names: str) -> None:
    print(f"\n| {' | '.join(names)} | Met |\n{'|---' * (len(names) + 1)}|", flush=True)


def row(met: bool, *cells: str) -> None:
    print(f"| {' | '.join(cells)} | {'yes' if met else 'no'} |", flush=True)
    if not met:
        misses.append(cells[0])
