"""Where each state lies along an axis of a Gram matrix.

- On the *coarse side* of a core, a state is (family, slot, state of the hats, α), with the train's bond α.
- On the *fine side*, all bilinear states belong to the one index "no finer node", and come first. They are
  followed by (family, slot, carry, β) for β ≥ 1.
"""

from collections.abc import Sequence

from qttfem.fem.multilevel.space import Family


class Numbering:
    """The states of one bond, at which the families have these `ranks`."""

    def __init__(self, families: Sequence[Family], ranks: Sequence[int], bilinear: int, fine: bool) -> None:
        """`bilinear` is 4, or 3 where the mean is of no use, as in a stiffness matrix."""
        self.widths = [rank - 1 for rank in ranks] if fine else list(ranks)
        self.of_family: list[slice] = []
        self.of_carry: list[list[list[slice]]] = []
        """By family, slot and carry."""
        self.size, own_bilinear = (bilinear, 0) if fine else (0, bilinear)
        for family, width in zip(families, self.widths, strict=True):
            start, by_slot = self.size, []
            for _ in family.hats:
                first = self.size + own_bilinear * width
                by_slot.append(
                    [slice(first + c * width, first + (c + 1) * width) for c in range(family.carries)]
                )
                self.size = first + family.carries * width
            self.of_family.append(slice(start, self.size))
            self.of_carry.append(by_slot)
