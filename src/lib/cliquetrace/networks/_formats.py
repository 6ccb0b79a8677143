"""The names of the file formats, apart from their readers so that --help need not load those."""

FORMATS = (
    *("edges", "timed", "groups", "memberships"),
    *("hif", "graphml", "gexf", "pajek", "matrix-market"),
)
