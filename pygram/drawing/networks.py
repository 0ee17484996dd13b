"""Draws the sub-networks of an ATN, one a row. A double ring marks a state that can POP."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterator
from contextlib import suppress
from html import escape
from textwrap import wrap

from pygram.drawing import graphviz
from pygram.drawing.trees import dot_string, svg_document
from pygram.errors import InputError, display_width, printable
from pygram.grammar.network import Arc, Network
from pygram.graphs import components

_CHARACTER, _LINE, _MARGIN, _HALF_HEIGHT = 7.0, 15, 20, 17
_WRAP, _PORT, _TAKEN = 26, 8, "#cf222e"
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


def _caption(arc: Arc) -> list[str]:
    """The arc's kind and label, over its test."""
    test = wrap(printable(arc.test.text), _WRAP) if arc.test.text else []
    return [
        printable(arc.caption()),
        *(f"{'' if n else 'if '}{line}" for n, line in enumerate(test)),
    ]


def _pops(network: Network, state: str) -> bool:
    return any(arc.kind == "pop" for arc in network.states[state])


def _is_drawn(arc: Arc) -> bool:
    """The double ring says all that there is to say of a POP with no test."""
    return bool(arc.target or arc.test.text)


def draw_dot(network: Network, taken: Container[Arc] = (), downward: bool = False) -> str:
    """The network for Graphviz, with the arcs `taken` in red. It runs `downward` or across."""
    lines = [
        "digraph networks {",
        "  ranksep=0.3;" if downward else "  rankdir=LR;",
        '  fontname="sans-serif"; labeljust=l; color="#d0d7de";',
        '  node [fontname="sans-serif", fontsize=12, style=filled, fillcolor="#eef3fb"];',
        '  edge [fontname="sans-serif", fontsize=10, color="#555555", fontcolor="#1a7f37"];',
    ]
    rows = list(enumerate(_rows(network)))
    for number, states in rows if downward else reversed(rows):  # Sideways, the last is on top.
        lines.append(f"  subgraph cluster_{number} {{ label={dot_string(states[0])};")
        names = {state: f"n{number}_{place}" for place, state in enumerate(states)}
        for state, name in names.items():
            style = ", style=dashed" if state in network.missing else ""
            if _pops(network, state):
                style += ", peripheries=2"
            lines.append(f"    {name} [label={dot_string(state)}{style}];")
        arcs = (arc for state in states for arc in network.states[state] if _is_drawn(arc))
        for place, arc in enumerate(arcs):
            target = names.get(arc.target or "", f"pop{number}_{place}")
            if not arc.target:
                lines.append(f"    {target} [shape=point, style=invis];")
            style = (
                f', color="{_TAKEN}", fontcolor="{_TAKEN}", penwidth=2.5' if arc in taken else ""
            )
            label = dot_string("\n".join(_caption(arc)))
            lines.append(f"    {names[arc.state]} -> {target} [label={label}{style}];")
        lines.append("  }")
    return "\n".join([*lines, "}"])


class _Row:
    """States on a line at y = 0. Arcs that skip ahead run above it; loops and returns, below."""

    def __init__(self, network: Network, states: list[str], taken: Container[Arc]) -> None:
        arcs = [arc for state in states for arc in network.states[state] if _is_drawn(arc)]
        self.shapes: list[str] = []
        self._labels: list[str] = []
        self._colour = "#555"
        self._order = {state: place for place, state in enumerate(states)}
        ends = Counter(state for arc in arcs for state in (arc.state, arc.target))
        self._half = {
            s: max(20, display_width(s) * _CHARACTER / 2 + 14, _PORT * ends[s]) for s in states
        }
        """Half the width of each state."""
        self._ports: Counter[tuple[str, int, int]] = Counter()
        self._gaps = self._gaps_for(arcs)
        self._x: dict[str, float] = {}
        right = float(_MARGIN)
        for state, before in zip(states, self._gaps, strict=False):
            self._x[state] = right + before + self._half[state]
            right = self._x[state] + self._half[state]
            self._state(state, _pops(network, state), state in network.missing)
        self.width = right + self._gaps[-1]
        self._arrow(f"M{_MARGIN} 0H{self._x[states[0]] - self._half[states[0]]:.0f}")
        self.above, self.below = self._draw_arcs(arcs, taken)
        self.shapes += self._labels

    def _step(self, arc: Arc) -> int:
        """How many states an arc leads forward: less than 0 for a return, and 0 for a loop."""
        return self._order[arc.target or arc.state] - self._order[arc.state]

    def _gaps_for(self, arcs: list[Arc]) -> list[float]:
        """The room before each state, and after the last, for the captions that stand there."""
        gaps = [50.0] * (len(self._order) + 1)
        for arc in arcs:
            place, step = self._order[arc.state], self._step(arc)
            room = max(map(display_width, _caption(arc))) * _CHARACTER + 20
            if step == 0:
                room /= 2
            if step <= 0:
                gaps[place] = max(gaps[place], room)
            if step >= 0:
                gaps[place + 1] = max(gaps[place + 1], room)
        return gaps

    def _draw_arcs(self, arcs: list[Arc], taken: Container[Arc]) -> tuple[float, float]:
        """Draw the shortest arcs nearest the line, and say how far all reach above and below it."""
        order = self._order
        # How far from the line things reach, at each state and in each gap: above, and below.
        reach = {side: [float(_HALF_HEIGHT)] * (2 * len(order)) for side in (-1, 1)}
        straight: set[str] = set()
        for arc in sorted(arcs, key=lambda each: abs(self._step(each))):
            source, target = arc.state, arc.target or arc.state
            caption, step = _caption(arc), self._step(arc)
            self._colour = _TAKEN if arc in taken else "#555"
            if step == 1 and source not in straight:
                straight.add(source)
                left = self._x[source] + self._half[source]
                end = self._x[target] - self._half[target]
                self._arrow(f"M{left:.0f} 0H{end:.0f}")
                self._label(caption, (left + end) / 2, -len(caption) * _LINE - 2)
                reach[-1][2 * order[source] + 1] = len(caption) * _LINE + 4
                continue
            side = -1 if step > 0 else 1
            first, last = sorted((2 * order[source], 2 * order[target]))
            lane = max(reach[side][first : last + 1]) + 16
            if arc.target:
                self._detour(source, target, caption, side * lane, abs(step))
            else:
                self._arrow(f"M{self._x[source]:.0f} {_HALF_HEIGHT}V{lane:.0f}")
                self._label(caption, self._x[source], lane + 2)
            reach[side][first : last + 1] = [lane + len(caption) * _LINE] * (last + 1 - first)
        return max(reach[-1]), max(reach[1])

    def _state(self, state: str, pops: bool, is_missing: bool) -> None:
        style = 'fill="white" stroke-dasharray="5 4"' if is_missing else 'fill="#eef3fb"'
        for inset in (0, 3) if pops else (0,):
            self.shapes.append(
                f'<ellipse cx="{self._x[state]:.0f}" rx="{self._half[state] - inset:.0f}" '
                f'ry="{_HALF_HEIGHT - inset}" {style} stroke="#0a3069"/>'
            )
        self.shapes.append(
            f'<text x="{self._x[state]:.0f}" y="5">{escape(printable(state))}</text>'
        )

    def _arrow(self, path: str) -> None:
        stroke = f'stroke="{self._colour}"'
        if self._colour == _TAKEN:
            stroke += ' stroke-width="2"'
        self.shapes.append(f'<path d="{path}" fill="none" {stroke} marker-end="url(#head)"/>')

    def _label(self, lines: list[str], x: float, top: float) -> None:
        for number, line in enumerate(lines, 1):
            place = f'x="{x:.0f}" y="{top + number * _LINE - 3:.0f}"'
            style = (
                'font-size="12" fill="#1a7f37" stroke="white" stroke-width="4" paint-order="stroke"'
            )
            self._labels.append(f"<text {place} {style}>{escape(line)}</text>")

    def _port(self, state: str, side: int, toward: int) -> float:
        """Where the next arc meets a state. Longer arcs come later and nearer the middle."""
        self._ports[state, side, toward] += 1
        return self._x[state] + toward * (
            self._half[state] - _PORT * self._ports[state, side, toward]
        )

    def _detour(self, source: str, target: str, lines: list[str], y: float, span: int) -> None:
        """Draw an arc that leaves the line, runs along at the height `y`, and comes back."""
        side, heading = (1 if y > 0 else -1), (1 if self._x[target] >= self._x[source] else -1)
        inward = heading if span else -heading
        start, end = self._port(source, side, inward), self._port(target, side, -inward)
        rim, out, along = side * (_HALF_HEIGHT - 4), side * 8, heading * 8
        self._arrow(
            f"M{start:.0f} {rim}V{y - out:.0f}q0 {out} {along} {out}"
            f"H{end - along:.0f}q{along} 0 {along} {-out}V{rim}"
        )
        x = self._x[source]
        if span:  # The caption goes in the gap beside the source, where no other arc rises.
            place = self._order[source]
            gap = self._gaps[place + 1 if heading > 0 else place]
            x += heading * (self._half[source] + gap / 2)
        self._label(lines, x, y + 2 if side > 0 else y - len(lines) * _LINE - 1)


def draw_svg(network: Network, taken: Container[Arc] = (), downward: bool = False) -> str:
    """The network as SVG. Graphviz draws it if it is installed, and keeps arcs apart better."""
    if graphviz.is_installed():
        with suppress(InputError):
            drawn = graphviz.render(draw_dot(network, taken, downward), "svg").decode()
            return drawn[drawn.index("<svg") :].strip()
    shapes, top, width = [_ARROWHEAD], float(_MARGIN), 0.0
    for states in _rows(network):
        row = _Row(network, states, taken)
        shapes += [f'<g transform="translate(0 {top + row.above:.0f})">', *row.shapes, "</g>"]
        top, width = top + row.above + row.below + 2 * _MARGIN, max(width, row.width)
    return svg_document(shapes, round(width), round(top - _MARGIN))
