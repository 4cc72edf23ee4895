# The letter's: one lightpath at a time, under the weight 1 / free capacity.
{}
