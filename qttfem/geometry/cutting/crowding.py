"""Whether chords can stand in for their arcs, and halving the arcs until they can."""

from cmath import phase

from qttfem.geometry.contacts import Nearness
from qttfem.geometry.curves import Curve

Chain = list[Curve]
"""Curves that follow one another along one line or circle."""

_MOST_ADDED = 4_000


def with_room(chains: list[Chain], room: float) -> list[Chain]:
    """Halve arcs until every other curve stays away by `room` times their offset from their chords."""
    most = sum(map(len, chains)) + _MOST_ADDED
    for _ in range(24):
        curves = [curve for chain in chains for curve in chain]
        nearness = Nearness(curves, 0)
        crowded = {curve for k, curve in enumerate(curves) if curve.bulge and _is_crowded(k, nearness, room)}
        if not crowded or len(curves) + len(crowded) > most:
            break
        chains = [
            [piece for curve in chain for piece in curve.through([curve.at(0.5)] if curve in crowded else [])]
            for chain in chains
        ]
    return chains


def _is_crowded(index: int, nearness: Nearness, room: float) -> bool:
    arc = nearness.curves[index]
    offset = abs(arc.bulge * (arc.end - arc.start)) / 2
    for other in (nearness.curves[k] for k in nearness.neighbours(index, room * offset)):
        joints = [
            (a, b) for a in (arc, arc.reverse()) for b in (other, other.reverse()) if a.start == b.start
        ]
        if len(joints) != 1:
            return True
        own, theirs = joints[0]
        if abs(phase(theirs.tangent(0) / own.tangent(0))) < (1 + room / 2) * abs(arc.turn) / 2:
            return True
    return False


def chords_are_apart(chains: list[Chain]) -> bool:
    """Tell whether the chords meet only at their ends, as the arcs do."""
    chords = [Curve(curve.start, curve.end) for chain in chains for curve in chain]
    if len({frozenset(chord[:2]) for chord in chords}) < len(chords):
        return False
    contacts = Nearness(chords, 1e-9).contacts()
    return all(
        point in chords[first][:2] and point in chords[second][:2] for first, second, point in contacts
    )
