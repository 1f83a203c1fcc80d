"""The sizes past which input is refused. docs/limits.md lists them for users."""

MAX_SPEC_BYTES = 1_000_000
MAX_DAYS = 56
MAX_SKILLS = 50
MAX_TEMPLATES = 500
MAX_BREAKS = 10
MAX_PEAKS = 2_000
MAX_SHIFTS = 300_000
MAX_CELLS = 200_000  # slots of the whole cycle, times skills
MAX_PEOPLE = 100_000  # demand in a slot, and any head count
MAX_WEIGHT = 1_000_000  # any weight or wage
MAX_DECIMALS = 4
