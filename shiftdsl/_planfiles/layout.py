"""Which column of a table holds what."""

# How our own CSV and XLSX files begin. Whatever follows is about people, whatever it is called.
OWN_COLUMNS = ("template", "start", "end", "length", "breaks")
