"""Times each question of gfbc beside its fastest peer, on one thread, and compares the answers.

The CPU time of gfbc's whole process counts, and that of a peer from when Python has
imported it. FOLDER holds the published models: see docs/architecture.md.

    pip install biodivine-aeon bonesis cmaboss
    python benches/questions.py FOLDER screen control walks unknown trap-spaces
"""

import argparse
import json
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from peers import AEON, Contest

# It is timed on every 25th of the double mutants, since all of them would take minutes.
AEON_SCREEN = """
import json, sys, time
from biodivine_aeon import AsynchronousGraph, Attractors, BooleanNetwork
start = time.process_time()
model, rows = BooleanNetwork.from_file(sys.argv[1]), []
for fixed in json.loads(sys.argv[2]):
    mutant = model.__copy__()
    for name, level in fixed.items():
        mutant.set_update_function(name, "true" if level else "false")
    graph = AsynchronousGraph(mutant.infer_valid_graph())
    on = graph.mk_subspace({"p": 1})
    found = Attractors.attractors(graph)
    shown = {(int(it.is_subset(on)), int(not it.intersect(on).is_empty())) for it in found}
    rows.append(sorted(shown))
print(json.dumps(rows, separators=",:"), time.process_time() - start)
"""
AEON_TRAP_SPACES = """
import sys, time
from biodivine_aeon import AsynchronousGraph, BooleanNetwork, SymbolicSpaceContext, TrapSpaces
start = time.process_time()
model = BooleanNetwork.from_file(sys.argv[1]).infer_valid_graph()
context = SymbolicSpaceContext(model)
spaces = TrapSpaces.minimal_symbolic(context, AsynchronousGraph(model, context))
print(spaces.cardinality(), time.process_time() - start)
"""
BONESIS = """
import sys, time
from bonesis import BooleanNetwork
from bonesis.reprogramming import marker_reprogramming
start = time.process_time()
model, size, excluded = BooleanNetwork(sys.argv[1]), int(sys.argv[2]), sys.argv[3].split(",")
print(sum(1 for _ in marker_reprogramming(model, {"p": 1}, size, exclude=excluded)))
print(time.process_time() - start)
"""
MABOSS = """
import json, sys, time
from cmaboss import MaBoSSSim
start = time.process_time()
result = MaBoSSSim(network=sys.argv[1], config=sys.argv[2]).run(only_last_state=True)
shares, _, names = result.get_last_nodes_probtraj()
print(json.dumps(dict(zip(names, shares[0])), separators=",:"), time.process_time() - start)
"""
WALKS = 100_000
# Long enough for these models to have settled.
MABOSS_TIME = 100


class Bench:
    def __init__(self, contest: Contest, folder: Path) -> None:
        self.contest, self.folder = contest, folder

    def gfbc(self, *arguments: str | Path, jobs: int = 1) -> tuple[Any, float]:
        """The JSON and the seconds, or nothing and the limit."""
        run = self.contest.run(
            self.contest.gfbc, *arguments, "--json", f"--jobs={jobs}"
        )
        return (
            (json.loads(run.output), run.seconds) if run else (None, self.contest.limit)
        )

    def peer(self, script: str, *arguments: str | Path) -> tuple[Any, float]:
        run = self.contest.run(sys.executable, "-c", script, *arguments)
        if not run:
            return None, self.contest.limit
        answer, seconds = run.output.split()[-2:]
        return json.loads(answer), float(seconds)

    def lines(self, file: str) -> list[Any]:
        return [json.loads(it) for it in (self.folder / file).read_text().splitlines()]

    def screen(self) -> None:
        for name in ("M1", "M2", "M3"):
            model = self.folder / f"questions/control/{name}.bnet"
            changes = ["--knock-out=all", "--over-express=all", "--up-to=2"]
            screen, ours = self.gfbc("screen", model, "--observe=p", *changes)
            rows, sample = screen["conditions"], screen["conditions"][::25]
            fixed = json.dumps([row["fixed"] for row in sample])
            found, theirs = self.peer(AEON_SCREEN, model, fixed)
            shown = [[it["ranges"][0] for it in row["phenotypes"]] for row in sample]
            agree(name, shown, found)
            report(f"{name}, {len(rows)} rows", ours, theirs * len(rows) / len(sample))

    def control(self) -> None:
        times = []
        for line in self.lines("questions/control/expected.jsonl"):
            model, size = (
                self.folder / "questions/control" / line["file"],
                str(line["up_to"]),
            )
            question = ["--target=p=1", "--up-to", size, "--exclude", line["exclude"]]
            found, ours = self.gfbc("control", model, *question)
            count, theirs = self.peer(BONESIS, model, size, line["exclude"])
            agree(model.name, found and len(found["controls"]), count)
            report(f"{model.stem} up to {size}", ours, theirs, count is not None)
            times.append((ours, theirs))
        middling = [it for it in times if 2 <= it[1] <= 10]
        for subject, pairs in (
            ("In all, at least", times),
            ("From 2 to 10 s", middling),
        ):
            if pairs:
                report(subject, sum(it[0] for it in pairs), sum(it[1] for it in pairs))

    def walks(self) -> None:
        for name in ("008", "069", "065"):
            model = self.folder / f"models/bbm/{name}.bnet"
            fates, ours = self.gfbc("phenotypes", model, f"--walks={WALKS}")
            with tempfile.TemporaryDirectory() as folder:
                rules, settings = Path(folder, "net.bnd"), Path(folder, "net.cfg")
                self.contest.run(self.contest.gfbc, "convert", model, "-o", rules)
                names = [
                    it.split()[1]
                    for it in rules.read_text().splitlines()
                    if it.lower().startswith("node")
                ]
                settings.write_text(maboss_settings(names, fates["observed"]))
                shares, theirs = self.peer(MABOSS, rules, settings)
            for place, variable in enumerate(fates["observed"] if shares else []):
                reached = [it for it in fates["phenotypes"] if it["means"]]
                mean = sum(it["probability"] * it["means"][place] for it in reached)
                # Three standard errors of the difference between two such estimates.
                agree(
                    variable,
                    True,
                    abs(mean - shares.get(variable, 0)) < 2.2 / WALKS**0.5,
                )
            report(f"BBM {name}", ours, theirs, shares is not None)

    def unknown(self) -> None:
        for line in self.lines("questions/partial/expected.jsonl"):
            model = self.folder / "questions/partial" / line["file"]
            found, ours = self.gfbc(
                "attractors", model, "--original", "--update=async", "--show=0"
            )
            count, theirs = self.peer(AEON, model)
            agree(model.name, found and found["total"], count)
            report(model.stem, ours, theirs, count is not None)

    def trap_spaces(self) -> None:
        ours, theirs, models = 0, 0, sorted(self.folder.glob("models/bbm/*.bnet"))
        for model in models:
            found, seconds = self.gfbc("trap-spaces", model, "--show=0")
            ours += found is not None and seconds <= 1
            count, seconds = self.peer(AEON_TRAP_SPACES, model)
            theirs += count is not None and seconds <= 1
            agree(model.name, found and found["total"], count)
        print(f"Within a second, of {len(models)}: gfbc {ours}, AEON.py {theirs}")


def maboss_settings(names: list[str], observed: list[str]) -> str:
    """Every start is random, which is MaBoSS's default."""
    hidden = "".join(f"{it}.is_internal = {int(it not in observed)};\n" for it in names)
    times = f"max_time = {MABOSS_TIME};\ntime_tick = {MABOSS_TIME};\n"
    return f"{hidden}{times}sample_count = {WALKS};\nthread_count = 1;\n"


def agree(subject: str, ours: object, theirs: object) -> None:
    if ours is not None and theirs is not None and ours != theirs:
        raise SystemExit(f"The tools disagree on {subject}: {ours} and {theirs}")


def report(subject: str, ours: float, theirs: float, has_finished: bool = True) -> None:
    peer = (
        f"{theirs:.2f} s, {theirs / ours:.0f} times as long"
        if has_finished
        else "unfinished"
    )
    print(f"{subject}: gfbc {ours:.3f} s; the peer {peer}", flush=True)


QUESTIONS: dict[str, Callable[[Bench], None]] = {
    "screen": Bench.screen,
    "control": Bench.control,
    "walks": Bench.walks,
    "unknown": Bench.unknown,
    "trap-spaces": Bench.trap_spaces,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("questions", nargs="+", choices=QUESTIONS)
    parser.add_argument("--gfbc", default="target/release/gfbc")
    parser.add_argument("--limit", type=float, default=60, help="seconds for one run")
    options = parser.parse_args()
    bench = Bench(Contest(options.gfbc, options.limit, True, {}), options.folder)
    for question in options.questions:
        print(f"== {question}")
        QUESTIONS[question](bench)


if __name__ == "__main__":
    main()
