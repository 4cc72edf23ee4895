"""The sets of failures that a design can be made for, and the sources of candidate cycles."""

from dataclasses import dataclass

from pcycle_lab.model.parts.files import path_setting
from pcycle_lab.model.parts.part import Part, part

Part("failures", "spans", "model.failures:FailureSet", "One span cut at a time.", label="span cuts")
Part(
    "failures", "nodes", "resolving.protection:with_nodes",
    "One span cut, or one node with all its spans.", label="node failures",
)  # fmt: skip


@part(
    "failures", "groups", "resolving.protection:groups_from_file", label="shared risks",
    schema="group_failures",
)  # fmt: skip
@dataclass(frozen=True)
class GroupKeys:
    """One span cut, or all the spans of one shared-risk group."""

    path: str = path_setting(
        "A table `group,source,target` of the groups.", "Risk groups file", added=True
    )


Part("cycles", "all", "schemes.pcycle.candidates:AllCycles", "Every cycle that the limits allow.")
Part(
    "cycles", "grow", "schemes.pcycle.candidates:GrownCycles",
    "Cycles grown from short ones, without a full list.", phrase="grown cycles",
)  # fmt: skip


@part("cycles", "file", "resolving.protection:cycles_from_file", phrase="cycles from a file")
@dataclass(frozen=True)
class FileCyclesKeys:
    """Your own candidates: one cycle a line, with commas between the nodes."""

    path: str = path_setting("A file with one cycle a line.", "Cycles file", added=True)
