"""One module for each kind of experiment, with a ``render`` that fills its section."""
