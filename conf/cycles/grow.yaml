# Cycles grown from short ones, without a full list.
{}
