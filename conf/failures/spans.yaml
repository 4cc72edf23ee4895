# One span cut at a time.
{}
