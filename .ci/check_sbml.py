"""Converts models to SBML with gfbc, and puts each result to libSBML's consistency check.

Every model is checked as converted and as reduced. The exit status is 1 if libSBML finds an error.
"""

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import libsbml  # type: ignore[import-untyped]

LOGICAL = {".aeon", ".bnet", ".booleannet", ".ginml", ".mnet", ".sbml", ".zginml"}


def models(paths: list[Path]) -> Iterator[Path]:
    """The files named, and the logical models in the folders named."""
    for path in paths:
        if path.is_dir():
            yield from sorted(
                file for file in path.rglob("*") if file.suffix in LOGICAL
            )
        else:
            yield path


def errors(file: Path) -> list[str]:
    """What libSBML finds wrong with a file. Its warnings are only about modelling practice."""
    document = libsbml.readSBMLFromFile(str(file))
    document.checkConsistency()
    findings = (document.getError(index) for index in range(document.getNumErrors()))
    return [
        f"line {finding.getLine()}: {' '.join(finding.getMessage().split())}"
        for finding in findings
        if finding.getSeverity() >= libsbml.LIBSBML_SEV_ERROR
    ]


def check(command: list[str], output: Path) -> list[str]:
    """The errors of a gfbc command, or else of the file that it writes."""
    run = subprocess.run(
        [*command, "--quiet", "-o", str(output)],
        capture_output=True,
        text=True,
        check=False,
    )
    return errors(output) if run.returncode == 0 else [run.stderr.strip()]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("gfbc", help="the gfbc executable")
    parser.add_argument(
        "paths", nargs="+", type=Path, help="models, or folders of them"
    )
    arguments = parser.parse_args()

    checked = failed = 0
    with tempfile.TemporaryDirectory() as folder:
        for model in models(arguments.paths):
            for label, words in (("converted", ["convert"]), ("reduced", [])):
                found = check(
                    [arguments.gfbc, *words, str(model)], Path(folder, "model.sbml")
                )
                for error in found[:5]:
                    print(f"{model}, {label}: {error}")
                checked += 1
                failed += bool(found)
    print(f"{checked} SBML files checked, {failed} with errors")
    return 1 if failed or not checked else 0


if __name__ == "__main__":
    sys.exit(main())
