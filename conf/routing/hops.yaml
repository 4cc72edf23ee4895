# Each pair takes its path of fewest hops.
{}
