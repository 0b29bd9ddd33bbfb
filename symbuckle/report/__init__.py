"""All that is said of a problem and its result, and the formats in which it is said."""
