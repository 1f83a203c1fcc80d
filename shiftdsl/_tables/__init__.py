"""Reads planners' tables in three stages: `files` → `structure` → `columns`. All use `cells`.

The result is a layout, which says what each column holds. From it `_demand` makes people per slot,
`_planfiles` makes shifts, and `_advice` makes a first spec.
"""
