"""One file for each output format. They read a result, and compute no mathematics."""
