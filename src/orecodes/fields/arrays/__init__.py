"""F_q in NumPy: arrays of labels, batches of words, and long sequences."""

from orecodes.fields.arrays.arithmetic import (
    LabelArithmetic,
    Labels,
    LinearMap,
    Mask,
    label_arithmetic,
    label_dtype,
    labels_of,
    look_up,
)

__all__ = [
    "LabelArithmetic",
    "Labels",
    "LinearMap",
    "Mask",
    "label_arithmetic",
    "label_dtype",
    "labels_of",
    "look_up",
]
