"""Draws the ratios as an SVG dot chart on a logarithmic axis."""

import math
from html import escape

from kernels import PLAIN, Ratios

COLOURS = {"imp build": "#0072b2", "imp run": "#56b4e9", "PyPy": "#e69f00", "SBCL": "#009e73", "Node": "#cc79a7"}
LEFT, WIDTH, TOP, ROW = 150, 600, 64, 24


def text(x: float, y: float, words: str, anchor: str = "start") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{escape(words)}</text>'


def dot(x: float, y: float, name: str) -> str:
    return f'<circle cx="{x:.1f}" cy="{y:.0f}" r="{6 if name == "imp build" else 4}" fill="{COLOURS[name]}"/>'


def draw(ratios: Ratios) -> str:
    """Where a kernel has figures without closed forms, those are drawn: they compare like with like."""
    rows = {kernel: {name: row.get(f"{name} {PLAIN}", row[name]) for name in COLOURS} for kernel, row in ratios.items()}
    powers = [math.log2(ratio) for row in rows.values() for ratio in row.values()]
    least, most = math.floor(min(powers)), math.ceil(max(powers))
    bottom = TOP + ROW * len(rows)

    def place(ratio: float) -> float:
        return LEFT + WIDTH * (math.log2(ratio) - least) / (most - least)

    parts = [text(LEFT, 20, "Time over the fastest C (less is better)")]
    for i, name in enumerate(COLOURS):
        parts += [dot(LEFT + 6 + 110 * i, 40, name), text(LEFT + 18 + 110 * i, 44, name)]
    for power in range(least, most + 1):
        x = place(2.0**power)
        parts.append(f'<path d="M{x:.0f} {TOP - 8}V{bottom}" stroke="{"#ddd" if power else "#444"}"/>')
        parts.append(text(x, bottom + 18, f"{2.0**power:g}×", "middle"))
    for i, (kernel, row) in enumerate(rows.items()):
        y = TOP + ROW * i + 8
        parts += [text(LEFT - 14, y + 4, kernel, "end"), f'<path d="M{LEFT} {y}h{WIDTH}" stroke="#f0f0f0"/>']
        parts += [dot(place(ratio), y, name) for name, ratio in row.items()]
    size = f'width="{LEFT + WIDTH + 30}" height="{bottom + 30}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">'
    return "\n".join([head, f'<rect {size} fill="white"/>', *parts, "</svg>\n"])
