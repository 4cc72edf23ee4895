# Every cycle that the limits allow.
{}
