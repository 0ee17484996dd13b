"""Draws the sub-networks of an ATN, one a row. A double ring marks a state that can POP."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape

from pygram.drawing.trees import dot_string, printable, svg_document
from pygram.errors import display_width
from pygram.grammar.network import Network
from pygram.graphs import components
from pygram.terms import Atom

_CHARACTER, _LINE, _MARGIN, _HALF_HEIGHT = 7.6, 15, 20, 17
_ARROWHEAD = (
    '<defs><marker id="head" viewBox="0 0 10 10" refX="9" refY="5" markerWidth="8" '
    'markerHeight="8" orient="auto"><path d="M0 0L10 5L0 10z" fill="#555"/></marker></defs>'
)


def _rows(network: Network) -> Iterator[list[str]]:
    """The states of each sub-network, in an order in which most arcs lead forward."""
    entries = [*list(network.states)[:1], *(arc.pushed for arc in network.arcs if arc.pushed)]
    drawn: set[str] = set()
    for entry in [*entries, *network.states]:
        if entry not in drawn:
            states = network.states_from(entry)
            drawn.update(states)
            targets = {s: [a.target for a in network.states[s][::-1] if a.target] for s in states}
            yield [state for group in components(targets)[::-1] for state in group]


def _captions(network: Network, states: list[str]) -> dict[tuple[str, str], list[str]]:
    """The arcs between each pair of states. A ? marks an arc with a test."""
    captions: dict[tuple[str, str], list[str]] = {}
    for arc in (arc for state in states for arc in network.states[state] if arc.target):
        caption = printable(arc.caption()) + " ?" * (arc.test.goal != Atom("true"))
        captions.setdefault((arc.state, arc.target or ""), []).append(caption)
    return captions


def _pops(network: Network, state: str) -> bool:
    return any(arc.kind == "pop" for arc in network.states[state])


def draw_dot(network: Network) -> str:
    lines = ["digraph networks {", "  rankdir=LR;"]
    for number, states in enumerate(_rows(network)):
        lines.append(f"  subgraph cluster_{number} {{ label={dot_string(states[0])};")
        names = {state: f"n{number}_{place}" for place, state in enumerate(states)}
        for state, name in names.items():
            shape = "doublecircle" if _pops(network, state) else "circle"
            lines.append(f"    {name} [label={dot_string(state)}, shape={shape}];")
        for (source, target), captions in _captions(network, states).items():
            label = dot_string("\n".join(captions))
            lines.append(f"    {names[source]} -> {names[target]} [label={label}];")
        lines.append("  }")
    return "\n".join([*lines, "}"])


class _Row:
    """States on a line at y = 0. Arcs that skip ahead run above it; loops and returns, below."""

    def __init__(self, network: Network, states: list[str]) -> None:
        captions = _captions(network, states)
        self.shapes: list[str] = []
        self._half = {s: max(20, display_width(s) * _CHARACTER / 2 + 14) for s in states}
        self._x: dict[str, float] = {}
        widest = max((display_width(c) for listed in captions.values() for c in listed), default=0)
        gap, right = max(50, widest * _CHARACTER + 20), float(_MARGIN)
        self._gap = gap
        self._labels: list[str] = []
        for state in states:
            self._x[state] = right + (gap if self._x else 30) + self._half[state]
            right = self._x[state] + self._half[state]
            self._state(state, _pops(network, state))
        self.width = right + gap / 2
        self._arrow(f"M{_MARGIN} 0H{self._x[states[0]] - self._half[states[0]]:.0f}")

        order = {state: place for place, state in enumerate(states)}
        # How far from the line things reach, at each state and in each gap: above, and below.
        reach = {side: [float(_HALF_HEIGHT)] * (2 * len(states)) for side in (-1, 1)}
        for source, target in sorted(
            captions, key=lambda pair: abs(order[pair[0]] - order[pair[1]])
        ):
            listed, step = captions[source, target], order[target] - order[source]
            if step == 1:
                left, end = (
                    self._x[source] + self._half[source],
                    self._x[target] - self._half[target],
                )
                self._arrow(f"M{left:.0f} 0H{end:.0f}")
                self._label(listed, (left + end) / 2, -len(listed) * _LINE - 2)
                reach[-1][2 * order[source] + 1] = len(listed) * _LINE + 4
                continue
            side = -1 if step > 1 else 1
            first, last = sorted((2 * order[source], 2 * order[target]))
            lane = max(reach[side][first : last + 1]) + 16
            self._detour(source, target, listed, side * lane, abs(step))
            reach[side][first : last + 1] = [lane + len(listed) * _LINE] * (last + 1 - first)
        self.shapes += self._labels
        self.above, self.below = max(reach[-1]), max(reach[1])

    def _state(self, state: str, pops: bool) -> None:
        for inset in (0, 3)[: 1 + pops]:
            self.shapes.append(
                f'<ellipse cx="{self._x[state]:.0f}" rx="{self._half[state] - inset:.0f}" '
                f'ry="{_HALF_HEIGHT - inset}" fill="#eef3fb" stroke="#0a3069"/>'
            )
        self.shapes.append(
            f'<text x="{self._x[state]:.0f}" y="5">{escape(printable(state))}</text>'
        )

    def _arrow(self, path: str) -> None:
        self.shapes.append(f'<path d="{path}" fill="none" stroke="#555" marker-end="url(#head)"/>')

    def _label(self, lines: list[str], x: float, top: float) -> None:
        for number, line in enumerate(lines, 1):
            place = f'x="{x:.0f}" y="{top + number * _LINE - 3:.0f}"'
            style = (
                'font-size="12" fill="#1a7f37" stroke="white" stroke-width="4" paint-order="stroke"'
            )
            self._labels.append(f"<text {place} {style}>{escape(line)}</text>")

    def _detour(self, source: str, target: str, lines: list[str], y: float, span: int) -> None:
        side, heading = (1 if y > 0 else -1), (1 if self._x[target] >= self._x[source] else -1)
        inset = 12 / span if span else -12  # Longer arcs leave nearer the middle, so they nest.
        start, end = self._x[source] + heading * inset, self._x[target] - heading * inset
        rim, out, along = side * (_HALF_HEIGHT - 1), side * 8, heading * 8
        self._arrow(
            f"M{start:.0f} {rim}V{y - out:.0f}q0 {out} {along} {out}"
            f"H{end - along:.0f}q{along} 0 {along} {-out}V{rim}"
        )
        # In the gap beside the source, where no other arc rises through it.
        x = self._x[source] + bool(span) * heading * (self._half[source] + self._gap / 2)
        self._label(lines, x, y + 2 if side > 0 else y - len(lines) * _LINE - 1)


def draw_svg(network: Network) -> str:
    shapes, top, width = [_ARROWHEAD], float(_MARGIN), 0.0
    for states in _rows(network):
        row = _Row(network, states)
        shapes += [f'<g transform="translate(0 {top + row.above:.0f})">', *row.shapes, "</g>"]
        top, width = top + row.above + row.below + 2 * _MARGIN, max(width, row.width)
    return svg_document(shapes, round(width), round(top - _MARGIN))
