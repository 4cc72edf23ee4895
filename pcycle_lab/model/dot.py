"""A dot product that rounds alike on every processor.

``@`` hands dense arrays to BLAS, whose order of adding depends on the processor. The last bit then
breaks a tie of a search another way, and the same run ends with another design. So ``@`` is only
for whole numbers and sparse matrices.
"""

from typing import Any

from numpy.typing import NDArray


def dot(one: NDArray[Any], other: NDArray[Any]) -> float:
    """``one @ other`` for two vectors."""
    return float((one * other).sum())
