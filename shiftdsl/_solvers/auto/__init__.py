"""Our own methods together: the search, with HiGHS beside it."""
