"""Branch and cut for systems so small that setting up sparse matrices would cost more than the search."""
