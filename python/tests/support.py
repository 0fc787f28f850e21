"""What the tests share."""

import random
from pathlib import Path

CORPUS = Path(__file__).resolve().parents[2] / "corpus"
CELL_FATE = CORPUS / "cell-fate.bnet"


def random_rules(seed: int, size: int = 7) -> dict[str, str]:
    """A network with inputs, relays and glitches, whose order of names is not the alphabet's."""
    chance = random.Random(seed)
    names = [f"v{number}" for number in chance.sample(range(size), size)]

    def rule(name: str) -> str:
        if chance.random() < 0.15:
            return name
        a, b, c = (chance.choice(["", "", "!"]) + it for it in chance.sample(names, 3))
        shapes = [a, a, f"{a} & {b}", f"{a} | {b}", f"({a} & {b}) | {c}"]
        return chance.choice([*shapes, f"({a} & !({b})) | (!({a}) & {b})"])

    return {name: rule(name) for name in names}


def bnet(rules: dict[str, str]) -> str:
    return "targets, factors\n" + "".join(
        f"{name}, {rule}\n" for name, rule in rules.items()
    )


def endless() -> str:
    """A chaotic network, whose synchronous cycles are too long for any search to follow."""
    chance = random.Random(0)
    rule = "x{} ^ (x{} & !x{} | x{})"
    return bnet(
        {f"x{it}": rule.format(*chance.sample(range(150), 4)) for it in range(150)}
    )
