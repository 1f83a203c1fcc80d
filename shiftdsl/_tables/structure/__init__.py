"""Stage 2: a sheet becomes tables, each with its headings, its body and its margins."""
