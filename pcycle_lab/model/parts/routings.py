"""The routings."""

from pcycle_lab.model.parts.part import Part

Part(
    "routing",
    "free_capacity",
    "routing.free_capacity:FreeCapacity",
    "The letter's: one lightpath at a time, under the weight 1 / free capacity.",
    label="free capacity",
)
Part(
    "routing", "hops", "routing.fixed_routes:FewestHops", "Each pair takes its path of fewest hops."
)
Part("routing", "km", "routing.fixed_routes:FewestKm", "Each pair takes its shortest path in km.")
