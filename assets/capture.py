"""Runs the explorer in tmux and writes its screen as assets/explorer.svg.

usage, from the top folder: cargo build --release && python3 assets/capture.py
"""
import re
import subprocess
import tempfile
import time
from html import escape

COLUMNS, ROWS = 120, 34
WIDTH, HEIGHT = 8.4, 17
INK = "#1f2328"
COLOURS = {1: "#c62828", 2: "#2e7d32", 3: "#9a6700", 4: "#1565c0", 5: "#8e24aa", 6: "#00838f", 8: "#8c959f"}
# The column and row of each bit of a braille character. They are drawn, since few fonts have them.
DOTS = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)]


def finished_screen() -> str:
    with tempfile.TemporaryDirectory() as home:
        def tmux(*words: str) -> str:
            return subprocess.check_output(["tmux", "-u", "-S", f"{home}/socket", *words], text=True)

        program = f"env -u NO_COLOR XDG_STATE_HOME={home} target/release/osghotrg"
        tmux("new-session", "-d", "-x", str(COLUMNS), "-y", str(ROWS), program)
        try:
            for _ in range(300):
                time.sleep(0.2)
                if "ready" in (screen := tmux("capture-pane", "-p", "-e")):
                    return screen
            raise TimeoutError("the explorer did not finish")
        finally:
            tmux("kill-server")


def restyled(style: dict[int, int], codes: str) -> dict[int, int]:
    """A style maps the codes for bold, dim and reverse to themselves, and 38 to the colour."""
    for code in re.findall(r"38;5;\d+|\d+", codes):
        number = int(code.split(";")[-1])
        if ";" in code or 30 <= number <= 37 or number == 90:
            style = style | {38: number if ";" in code else 8 if number == 90 else number - 30}
        elif number in (0, 22, 27, 39):
            ended = {0: style, 22: (1, 2), 27: (7,), 39: (38,)}[number]
            style = {key: value for key, value in style.items() if key not in ended}
        else:
            style = style | {number: number}
    return style


def cell(symbol: str, x: float, y: float, style: dict[int, int]) -> str:
    colour = COLOURS.get(style.get(38, 8 if 2 in style else 0), INK)
    if 0x2800 <= ord(symbol) <= 0x28FF:
        dots = (dot for bit, dot in enumerate(DOTS) if ord(symbol) >> bit & 1)
        path = "".join(f"M{x + (i + 0.5) * WIDTH / 2:.1f} {y + (j + 0.5) * HEIGHT / 4:.1f}h0" for i, j in dots)
        return f'<path d="{path}" stroke="{colour}" stroke-width="2.6" stroke-linecap="round"/>'
    back = f'<rect x="{x:.1f}" y="{y}" width="{WIDTH + 0.4:.1f}" height="{HEIGHT}" fill="{INK}"/>' if 7 in style else ""
    look = f'fill="{"white" if back else colour}"' + (' font-weight="bold"' if 1 in style else "")
    return back + (f'<text x="{x:.1f}" y="{y + 13}" {look}>{escape(symbol)}</text>' if symbol != " " else "")


def svg(screen: str) -> str:
    rows, style = [], {}
    for row, line in enumerate(screen.splitlines()):
        cells = []
        for codes, symbol in re.findall(r"\x1b\[([\d;]*)m|(.)", line):
            if symbol:
                cells.append(cell(symbol, (len(cells) + 1) * WIDTH, row * HEIGHT + 8, style))
            else:
                style = restyled(style, codes)
        rows.append("".join(cells))
    size = f'width="{(COLUMNS + 2) * WIDTH:.0f}" height="{ROWS * HEIGHT + 16}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="DejaVu Sans Mono, monospace" font-size="14">'
    return "\n".join([head, f'<rect {size} fill="white"/>', *rows, "</svg>\n"])


if __name__ == "__main__":
    picture = svg(finished_screen())
    with open("assets/explorer.svg", "w", encoding="utf-8") as file:
        file.write(picture)
