import openpyxl
import pytest

import shiftdsl
from shiftdsl._loading.analysis import analyse_file

WEEK = "days mon..sun"


class Desk:
    """Saves a file and a spec that reads it."""

    def __init__(self, folder):
        self.folder = folder

    def save(self, content, name="demand.csv"):
        path = self.folder / name
        if isinstance(content, openpyxl.Workbook):
            path = path.with_suffix(".xlsx")
            content.save(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def spec(self, content, block="", head="", skill="agents"):
        name = self.save(content).name
        slot = "" if "slot" in head else "slot 30m"
        return self.save(
            f"{slot}\n{head}\ntemplate any {{ start 00:00..23:00 every 1h; length 2h }}\n"
            f'demand {skill} from "{name}" {{ {block} }}\n',
            "spec.shift",
        )

    def read(self, *arguments, **options):
        """The slots with demand, and the warnings and notes about the file."""
        analysis = analyse_file(self.spec(*arguments, **options))
        spec = analysis.checked_spec()
        (people,) = spec.demand.values()
        demand = {spec.calendar.slot_text(slot): n for slot, n in enumerate(people) if n}
        remarks = analysis.readings[0].diagnostics
        return demand, "\n".join(f"{d.severity}: {d.message}" for d in remarks)

    def demand(self, *arguments, **options):
        demand, remarks = self.read(*arguments, **options)
        assert "warning" not in remarks
        return demand

    def refusal(self, *arguments, **options):
        with pytest.raises(shiftdsl.SpecError) as failure:
            shiftdsl.load(self.spec(*arguments, **options))
        (error,) = (d for d in failure.value.diagnostics if d.severity == "error")
        assert error.message.startswith("demand.")
        return f"{error.message} / {error.hint}"


def workbook(*rows, **sheets):
    book = openpyxl.Workbook()
    if sheets:
        book.remove(book.active)
    for row in rows:
        book.active.append(row)
    for name, own in sheets.items():
        sheet = book.create_sheet(name)
        for row in own:
            sheet.append(row)
    return book


def lines(text):
    """A table on one line, with " / " between its rows."""
    return text.replace(" / ", "\n") + "\n"
