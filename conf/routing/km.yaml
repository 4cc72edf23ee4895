# Each pair takes its shortest path in km.
{}
