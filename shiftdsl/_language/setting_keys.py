"""The keys that `--set` and `--vary` take."""

from collections.abc import Iterator

from shiftdsl._language.grammar import CONTEXT_OF_BLOCK, first_words
from shiftdsl._language.limits import BY_ROLE, SERVICE_EACH_DAY
from shiftdsl._language.scope import nodes
from shiftdsl._language.setting_lines import TOP_ENTRIES, Statements, takes

PLAIN_BLOCKS = ("smoothing", "limits", "weights", "economics")
EVERY = "*"
ALL_DATES = f"demand.{EVERY}.dates"
NAMED_BLOCKS = {
    "template": "template",
    "peak": "peak",
    "backlog": "backlog",
    "demand": "demand_file",
    "jobs": "jobs_file",
}


def takes_one_number(key: str) -> bool:
    """Whether a key takes a single number and no range, so that a sweep may expand `a..b`."""
    match key.split("."):
        case ["limits", "hours" | "mean_length", *_] | ["template", _, "staff" | "hours", *_]:
            return False
        case ["limits", keyword, *_] if keyword in (*BY_ROLE, SERVICE_EACH_DAY):
            return True
        case ["premium" | "scale", *_] | ["template", _, "works" | "cost" | "people", *_]:
            return True
        case ["job" | "jobs", _, *_, "people" | "earlier" | "later"]:
            return True
        case ["rota", *_, "people" | "weekends_off" | "start_change"]:
            return True
        case ["role", _] | ["rota", *_, "in_a_row", _]:
            return False
    keyword = key.rpartition(".")[2]
    return not takes(keyword, '""') and any(
        takes(keyword, value) and not takes(keyword, f"{value}..{value}") for value in ("1", "1h")
    )


def known_keys(statements: Statements) -> Iterator[str]:
    yield from (*TOP_ENTRIES, "open", "premium", "baseline", "scale", f"limits.{SERVICE_EACH_DAY}")
    yield from (f"role.{node['NAME'].text}" for _, node in nodes(statements, "role"))
    for block in PLAIN_BLOCKS:
        yield from (f"{block}.{word}" for word in sorted(first_words(CONTEXT_OF_BLOCK[block])))
    yield from (f"rota.{word}" for word in sorted(first_words("rota_line") - {"in_a_row"}))
    yield from (f"rota.in_a_row.{node['NAME'].text}" for _, node in nodes(statements, "template"))
    if any(nodes(statements, "baseline")):
        yield from (f"baseline.{word}" for word in sorted(first_words("plan_line") - {"code"}))
    yield from (f"job.{EVERY}.{word}" for word in sorted(first_words("job_line")))
    for block, kind in NAMED_BLOCKS.items():
        for _, node in nodes(statements, kind):
            words = sorted(first_words(CONTEXT_OF_BLOCK[kind]) - {"calls"})
            yield from (f"{block}.{node['NAME'].text}.{word}" for word in words)
