# One span cut, or one node with all its spans.
{}
