"""A file or a folder for each format in which a report leaves."""
