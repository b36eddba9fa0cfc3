"""The command line, with one part of `learned` taken out: python -m benchmarks.ablation PART ..."""

import sys
from dataclasses import replace

from linkgraph.cli import main
from linkgraph.kinds.persons.kind import Persons
from linkgraph.linkage.method import Constraints, Method
from linkgraph.linkage.model.comparison import Specification, Values
from linkgraph.linkage.model.estimation import EmEstimator

PARTS = {
    "relatives": ("father", "mother", "spouse", "child", "witnesses", "stands with"),
    "places": ("place", "residence"),
    "rules": (),
}


def without(part: str, method: Method) -> Method:
    """A comparison is taken out by leaving it no values."""
    whole = method.fit.specification
    declared = [
        c._replace(values=Values(c.values.records[:0], c.values.codes[:0]))
        if any(word in c.id for word in PARTS[part])
        else c
        for c in whole.declared
    ]
    kept = Specification(declared, whole.look_alikes, whole.expected, whole.expectations)
    return replace(
        method,
        fit=EmEstimator(kept),
        relatives=method.relatives.clear() if part == "relatives" else method.relatives,
        constraints=(lambda _: Constraints()) if part == "rules" else method.constraints,
    )


if __name__ == "__main__":
    left_out, whole = sys.argv.pop(1), Persons.learned
    Persons.learned = lambda *arguments: without(left_out, whole(*arguments))
    main()
