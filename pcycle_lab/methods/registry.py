"""The methods that come with the package, by name. Each is imported only when it is made."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import pcycle_lab
from pcycle_lab.model.method import Method


def _make(class_name: str) -> Method:
    method: Method = getattr(pcycle_lab, class_name)()
    return method


METHODS: dict[str, Callable[[], Method]] = {
    name: partial(_make, name.capitalize())
    for name in ("er", "greedy", "ts", "ae", "ilp", "colgen", "joint")
}
