"""The sizes past which input is refused. docs/limits.md lists them for users."""

MAX_SPEC_BYTES = 1_000_000
MAX_DAYS = 56
MAX_SKILLS = 50  # with the roles
MAX_TEMPLATES = 500
MAX_BREAKS = 10
MAX_PEAKS = 2_000
MAX_SHIFTS = 300_000
MAX_CELLS = 200_000  # slots of the whole cycle, times skills and roles
MAX_PEOPLE = 100_000  # demand in a slot, and any head count
MAX_WEIGHT = 1_000_000  # any weight or wage
MAX_DECIMALS = 4
MAX_PERCENT_DECIMALS = 2  # of a premium, and of a template's share
MAX_PREMIUM_PERCENT = 1_000
MAX_HOURS = 10_000_000
MAX_MONEY = 10**12  # in `economics`
MAX_SWEEP_CELLS = 5_000  # specs times the values of each key
MAX_TABLE_BYTES = 100_000_000  # a CSV or a workbook as it is on disk
MAX_UNPACKED_BYTES = 200_000_000  # a workbook's parts together
MAX_TABLE_ROWS = 2_000_000
MAX_TABLE_COLUMNS = 2_000  # that hold anything
MAX_TABLE_CELLS = 20_000_000  # rows times columns
MAX_TABLE_LINE = 1_000_000  # characters
MAX_TABLE_TIMES = 300_000  # different ones; eight years of quarter hours
MAX_WORKBOOK_CELLS = 4_000_000  # in all sheets together
MAX_WORKBOOK_SHEETS = 500
MAX_PLAN_ROWS = 50_000  # of a table that `score` reads
