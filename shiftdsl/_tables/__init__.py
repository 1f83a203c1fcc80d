"""The one pipeline for planners' tables: `files` → `structure` → `columns`, read with `cells`.

It ends in a layout, which says what each column holds. From there `_demand` makes people per slot,
`_planfiles` makes shifts, and `_advice` makes a first spec.
"""
