"""Fails if today's Python package breaks a program written against that of a release.

check_python_api.py RELEASE/python python
"""

import sys

import griffe


def takes_native_object(item: griffe.Object | griffe.Alias) -> bool:
    """No program can call such a constructor, since the extension module is private."""
    if not isinstance(item, griffe.Function) or item.name != "__init__":
        return False
    return any("_native." in str(it.annotation) for it in item.parameters)


def is_private_base(change: griffe.Breakage) -> bool:
    """No program can name such a class, and what is inherited from it is compared anyway."""
    return change.kind is griffe.BreakageKind.CLASS_REMOVED_BASE and all(
        str(base).startswith("_") for base in change.old_value
    )


def main() -> None:
    release, today = (
        griffe.load("gfbc", search_paths=[folder], allow_inspection=False)
        for folder in sys.argv[1:]
    )
    breaks = [
        change.explain()
        for change in griffe.find_breaking_changes(release, today)
        if not (takes_native_object(change.obj) or is_private_base(change))
    ]
    if breaks:
        raise SystemExit("\n".join(breaks))
    print(f"The released Python API holds, with {len(release.exports or ())} names.")


if __name__ == "__main__":
    main()
