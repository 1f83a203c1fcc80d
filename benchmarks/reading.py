"""Times reading a year of quarter hours for 20 queues, beside Python's bare csv reader.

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

QUEUES = [f"queue{number}" for number in range(1, 21)]
CALLS = 'column "Calls"; calls { handle column "AHT"; answer 80% in 20s }'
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
    head = ["slot 15m", "days mon..sun", "template any { start 00:00..23:00 every 1h; length 8h }"]
    (folder / "year.shift").write_text("\n".join([*head, *demand]))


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, default=365)
    days = parser.parse_args().days
    print(f"{days * 96 * len(QUEUES):,} rows, read by {len(QUEUES)} skills; CPU time\n")
    print("| File | Size | Bare `csv` | shiftdsl | Again, unchanged | Memory |")
    print("| --- | --- | --- | --- | --- | --- |")
    for name, (formats, lines) in CASES.items():
        with tempfile.TemporaryDirectory() as temporary:
            folder = Path(temporary)
            write_case(folder, formats, lines, days)
            time.sleep(2)  # a file is cached only once it has settled
            size = (folder / "year.csv").stat().st_size / 1e6
            bare = in_fresh_process(read_bare, folder)[0]
            first, again, memory = in_fresh_process(read_demand, folder)
        seconds = f"{bare:.1f} s | {first:.1f} s | {again:.2f} s"
        print(f"| {name} | {size:.0f} MB | {seconds} | {memory:.0f} MB |")


if __name__ == "__main__":
    main()
