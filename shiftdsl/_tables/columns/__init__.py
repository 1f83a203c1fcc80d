"""Stage 3: each column of a table gets its role, from its heading and its cells."""
