"""Code files and word files, as people save them."""
