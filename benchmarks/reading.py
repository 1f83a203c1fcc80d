"""Times reading a year of quarter hours, and a log of calls, beside Python's bare csv reader.

Run as: python benchmarks/reading.py
"""

import argparse
import csv
import random
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime, timedelta
from pathlib import Path

import shiftdsl
from shiftdsl._advice.starter import spec_for_file

QUEUES = [f"queue{number}" for number in range(1, 21)]
CALLS = 'column "Calls"; calls { handle column "AHT"; answer 80% in 20s }'
HEAD = ["slot 15m", "days mon..sun", "template any { start 00:00..23:00 every 1h; length 8h }"]
LOG_CASES = {
    "calls": 'calls { handle column "talk_s"; answer 80% in 20s }',
    "until": 'until "finished"',
}
# How each row says when it is, and the lines that read it.
CASES = {
    "people, timestamps": ({"Time": "%Y-%m-%d %H:%M:%S"}, 'column "Required"'),
    "people, date and time": (
        {"Day": "%a", "Date": "%d/%m/%Y", "Time": "%H:%M"},
        'column "Required"',
    ),
    "calls, timestamps": ({"Time": "%Y-%m-%d %H:%M:%S"}, CALLS),
}


def rows(formats: dict[str, str], days: int) -> Iterator[list[object]]:
    chance = random.Random(0)
    yield ["Queue", *formats, "Calls", "AHT", "Required"]
    for quarter in range(days * 96):
        moment = datetime(2025, 1, 1) + timedelta(minutes=15 * quarter)
        when = [moment.strftime(pattern) for pattern in formats.values()]
        for queue in QUEUES:
            people = round(chance.uniform(0, 60), 2)
            yield [queue, *when, chance.randrange(200), chance.randrange(120, 400), people]


def write_case(folder: Path, formats: dict[str, str], lines: str, days: int) -> None:
    with (folder / "year.csv").open("w", newline="") as stream:
        csv.writer(stream).writerows(rows(formats, days))
    demand = (
        f'demand {queue} from "year.csv" {{ where "Queue" is "{queue}"; typical mean; {lines} }}'
        for queue in QUEUES
    )
    (folder / "year.shift").write_text("\n".join([*HEAD, *demand]))


def write_log(folder: Path, count: int) -> None:
    """A year of calls to the second, so that nearly every time is different."""
    chance = random.Random(0)
    with (folder / "year.csv").open("w", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(["call_id", "received", "queue", "talk_s", "finished"])
        for number, second in enumerate(sorted(chance.choices(range(365 * 86400), k=count))):
            start, talk = (
                datetime(2025, 1, 1) + timedelta(seconds=second),
                chance.randrange(30, 900),
            )
            end = start + timedelta(seconds=talk)
            writer.writerow([f"C{number}", start, chance.choice(QUEUES), talk, end])


def write_log_spec(folder: Path, lines: str) -> None:
    demand = (
        f'demand agents from "year.csv" {{ rows count; time "received"; typical mean; {lines} }}'
    )
    (folder / "year.shift").write_text("\n".join([*HEAD, demand]))


def run_init(folder: Path) -> None:
    """As the command does, which also checks the spec that it wrote."""
    (folder / "first.shift").write_text(spec_for_file(folder / "year.csv", folder).text)
    shiftdsl.load(folder / "first.shift")


def read_bare(folder: Path) -> None:
    with (folder / "year.csv").open(newline="") as stream:
        for _ in csv.reader(stream):
            pass


def read_demand(folder: Path) -> None:
    shiftdsl.load(folder / "year.shift")


def measure(read: Callable[[Path], None], folder: Path) -> tuple[float, float, float]:
    """CPU seconds for a first and a second reading, and the most memory in MB."""
    times = [time.process_time()]
    for _ in range(2):
        read(folder)
        times.append(time.process_time())
    unit = 1 if sys.platform == "darwin" else 1024
    memory = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6
    return times[1] - times[0], times[2] - times[1], memory


def in_fresh_process(read: Callable[[Path], None], folder: Path) -> tuple[float, float, float]:
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(measure, read, folder).result()


def show_heading(text: str) -> None:
    print(f"\n{text}; CPU time\n")
    print("| File | Size | Bare `csv` | shiftdsl | Again, unchanged | Memory |")
    print("| --- | --- | --- | --- | --- | --- |")


def show_case(name: str, read: Callable[[Path], None], folder: Path) -> None:
    time.sleep(2)  # a file is cached only once it has settled
    size = (folder / "year.csv").stat().st_size / 1e6
    bare = in_fresh_process(read_bare, folder)[0]
    first, again, memory = in_fresh_process(read, folder)
    seconds = f"{bare:.1f} s | {first:.1f} s | {again:.2f} s"
    print(f"| {name} | {size:.0f} MB | {seconds} | {memory:.0f} MB |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=365, help="of quarter hours; 0 for none")
    parser.add_argument("--events", type=int, nargs="*", default=[250_000, 1_000_000])
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        if days := arguments.days:
            show_heading(f"{days * 96 * len(QUEUES):,} rows, read by {len(QUEUES)} skills")
            for name, (formats, lines) in CASES.items():
                write_case(folder, formats, lines, days)
                show_case(name, read_demand, folder)
        for count in arguments.events:
            show_heading(f"A log of {count:,} calls; the target for a million is 30 s and 1 GB")
            write_log(folder, count)
            show_case("log, `init`", run_init, folder)
            for name, lines in LOG_CASES.items():
                write_log_spec(folder, lines)
                show_case(f"log, `{name}`", read_demand, folder)


if __name__ == "__main__":
    main()
