"""Times the search for asynchronous attractors in gfbc, biobalm and AEON.py.

Each tool gets the same .aeon file. The CPU time of gfbc's whole process counts, and
that of the others from when Python has imported them. The script fails if two
tools disagree on a count.

    pip install biobalm biodivine-aeon matplotlib
    python benches/peers.py bbm/*.bnet --plot docs/solved.png
"""

import argparse
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

AEON = """
import sys, time
from biodivine_aeon import AsynchronousGraph, Attractors, BooleanNetwork
start = time.process_time()
graph = AsynchronousGraph(BooleanNetwork.from_file(sys.argv[1]))
print(sum(it.colors().cardinality() for it in Attractors.attractors(graph)))
print(time.process_time() - start)
"""
BIOBALM = """
import sys, time
from biobalm import SuccessionDiagram
start = time.process_time()
diagram = SuccessionDiagram.from_file(sys.argv[1])
diagram.expand_block()
print(sum(map(len, diagram.expanded_attractor_seeds().values())))
print(time.process_time() - start)
"""
# A process is killed this many seconds after the limit.
GRACE = 1
# A peer's time is worth a ratio between these bounds, in seconds.
MIDDLING = (0.2, 1.2)


@dataclass
class Run:
    seconds: float
    output: str


@dataclass
class Answer:
    seconds: float
    attractors: int


@dataclass
class Contest:
    gfbc: str
    limit: float
    is_free: bool
    # The levels of the inputs, by file name, where they are not to be drawn.
    levels: dict[str, str]

    def run(self, *command: str | Path) -> Run | None:
        """Gives nothing if the command fails or is killed."""
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        ) as process:
            timer = threading.Timer(self.limit + GRACE, process.kill)
            timer.start()
            assert process.stdout
            output = process.stdout.read()
            timer.cancel()
            timer.join()
            if process.returncode is not None:
                return None
            _, status, usage = os.wait4(process.pid, 0)
        return Run(usage.ru_utime + usage.ru_stime, output) if status == 0 else None

    def conditions(self, model: Path) -> list[str]:
        if self.is_free:
            return []
        levels = self.levels.get(model.name)
        if levels is None:
            info = subprocess.check_output([self.gfbc, "info", "-q", "--json", model])
            draw = random.Random(model.name)
            names = json.loads(info)["inputs"]
            levels = ",".join(f"{name}={draw.randrange(2)}" for name in names)
        return ["--fix", levels] if levels else []

    def by_gfbc(self, file: Path, *options: str) -> Answer | None:
        search = ["--original", "--update=async", "--jobs=1", "--json", *options]
        run = self.run(self.gfbc, "attractors", file, *search)
        return Answer(run.seconds, json.loads(run.output)["total"]) if run else None

    def by_peer(self, script: str, file: Path) -> Answer | None:
        run = self.run(sys.executable, "-c", script, file)
        if not run:
            return None
        count, seconds = run.output.split()[-2:]
        return Answer(float(seconds), int(count))

    def by_aeon_after(self, file: Path, *options: str) -> Answer | None:
        """The time includes that of the reduction."""
        reduced = file.with_name("reduced.aeon")
        preserve = ["--preserve", "async-attractors", *options]
        run = self.run(self.gfbc, file, *preserve, "-o", reduced)
        answer = self.by_peer(AEON, reduced) if run else None
        if not run or not answer:
            return None
        return Answer(run.seconds + answer.seconds, answer.attractors)

    def answers(self, model: Path) -> dict[str, Answer | None]:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "model.aeon")
            convert = [self.gfbc, "convert", "-q", str(model), "-o", str(file)]
            subprocess.run(convert + self.conditions(model), check=True)
            answers = {"gfbc": self.by_gfbc(file), "AEON.py": self.by_peer(AEON, file)}
            if self.is_free:
                answers["AEON.py after --preserve"] = self.by_aeon_after(file)
                answers["AEON.py after --certify"] = self.by_aeon_after(
                    file, "--certify"
                )
            else:
                answers["biobalm"] = self.by_peer(BIOBALM, file)
        if len({it.attractors for it in answers.values() if it}) > 1:
            raise SystemExit(f"The tools disagree on {model}: {answers}")
        return {
            tool: it if it and it.seconds <= self.limit else None
            for tool, it in answers.items()
        }


def summarize(rows: list[dict[str, Answer | None]], limit: float) -> None:
    for tool in rows[0]:
        times = solved(rows, tool)
        bounds = [bound for bound in (0.01, 0.1, 1) if bound < limit] + [limit]
        counts = [
            f"{sum(it <= bound for it in times)} in {bound} s" for bound in bounds
        ]
        print(f"{tool}: {', '.join(counts)}, of {len(rows)}")
        pairs = [(row[tool], row["gfbc"]) for row in rows]
        ratios = [
            theirs.seconds / max(ours.seconds, 0.001)
            for theirs, ours in pairs
            if theirs and ours and MIDDLING[0] <= theirs.seconds <= MIDDLING[1]
        ]
        if ratios and tool != "gfbc":
            print(
                f"  on {len(ratios)} that take it {MIDDLING[0]} to {MIDDLING[1]} s, "
                f"gfbc is a median {statistics.median(ratios):.0f} times as fast, "
                f"at least 30 times on {sum(it >= 30 for it in ratios)}, "
                f"and at worst {min(ratios):.1f} times"
            )


def solved(rows: list[dict[str, Answer | None]], tool: str) -> list[float]:
    return sorted(answer.seconds for row in rows if (answer := row[tool]))


def plot(rows: list[dict[str, Answer | None]], limit: float, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 3.4), layout="constrained")
    axes = figure.subplots()
    for tool in rows[0]:
        times = solved(rows, tool)
        counts = [*range(1, len(times) + 1), len(times)]
        axes.step([*times, limit], counts, where="post", label=tool)
    axes.set(xscale="log", xlim=(0.001, limit), ylim=(0, len(rows) * 1.02))
    axes.set(xlabel="CPU seconds", ylabel=f"Solved, of {len(rows)}")
    axes.legend(loc="lower right", frameon=False)
    figure.savefig(path, dpi=120)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("models", nargs="+", type=Path)
    parser.add_argument("--gfbc", default="target/release/gfbc")
    parser.add_argument("--limit", type=float, default=5, help="seconds for one run")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--plot", type=Path, help="models solved against time")
    parser.add_argument(
        "--free",
        action="store_true",
        help="leave the inputs free, and time AEON.py on the reductions too",
    )
    parser.add_argument(
        "--levels",
        type=Path,
        help='JSON lines with "file" and "fix", in place of seeded random levels',
    )
    options = parser.parse_args()
    lines = options.levels.read_text().splitlines() if options.levels else []
    levels = {it["file"]: it["fix"] for it in map(json.loads, lines) if it.get("fix")}
    contest = Contest(options.gfbc, options.limit, options.free, levels)
    with ThreadPoolExecutor(options.jobs) as pool:
        rows = list(pool.map(contest.answers, options.models))
    summarize(rows, options.limit)
    if options.plot:
        plot(rows, options.limit, options.plot)


if __name__ == "__main__":
    main()
