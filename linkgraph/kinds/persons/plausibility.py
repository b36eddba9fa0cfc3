"""Find the persons whom no rule forbids, but who are more likely two people than one."""

import numpy as np
import polars as pl

from linkgraph.arrays import Floats, Ints
from linkgraph.kinds.persons.features.mentions import Mentions
from linkgraph.kinds.persons.features.naming import Naming
from linkgraph.kinds.persons.priors import LONGEST_FATHERHOOD, LONGEST_MOTHERHOOD, MOST_SPOUSES
from linkgraph.linkage.model.cluster_values import ClusterValues
from linkgraph.linkage.model.comparison import Values
from linkgraph.values.comparators.base import NOTHING, number, where_known

_STRAY = 0.2
"""A name that fewer of a person's records have is taken for a clerk's slip."""


def implausible_persons(
    mentions: Mentions, naming: Naming, born: Floats, entities: pl.Series
) -> pl.DataFrame:
    """Each such `entity`, with a row for each `reason`. One record alone is its source's affair."""
    labels = number(entities)
    found = {
        "unlike given names": _with_unlike_names(naming, labels),
        f"more than {MOST_SPOUSES} spouses": _with_many_spouses(mentions, naming, labels),
    }
    for role, most in (("mother", LONGEST_MOTHERHOOD), ("father", LONGEST_FATHERHOOD)):
        reason = f"a {role} of children born over {most} years apart"
        found[reason] = _with_long_parenthood(mentions.kin(role), born, labels, most)
    ids, is_linked = entities.unique().sort().alias("entity"), np.bincount(labels) > 1
    return pl.concat(
        ids.gather(clusters[is_linked[clusters]]).to_frame().with_columns(reason=pl.lit(reason))
        for reason, clusters in found.items()
    ).sort("entity", "reason")


def _with_unlike_names(naming: Naming, labels: Ints) -> Ints:
    usual = ClusterValues(Values.of(naming.own_given), labels, most=1).first(len(labels))[labels]
    other = np.flatnonzero(naming.own_given != usual)
    level = where_known(naming.given, naming.own_given[other], usual[other]).level
    sizes = np.bincount(labels)
    unlike = np.bincount(labels[other[level == len(naming.given.levels) - 1]], minlength=len(sizes))
    return np.flatnonzero(unlike > _STRAY * sizes)


def _with_many_spouses(mentions: Mentions, naming: Naming, labels: Ints) -> Ints:
    """Mentions of one spouse may have stayed apart, so they must differ in the given name too."""
    records, spouses = mentions.kin("spouse")
    first_names = np.append(number([name[0] for name in naming.given.stems]), NOTHING)
    table = pl.DataFrame(
        {
            "person": labels[records],
            "spouse": labels[spouses],
            "name": first_names[naming.own_given[spouses]],
        }
    )
    counts = table.group_by("person").agg(pl.col("spouse", "name").n_unique())
    return counts.filter(pl.min_horizontal("spouse", "name") > MOST_SPOUSES)["person"].to_numpy()


def _with_long_parenthood(kin: tuple[Ints, Ints], born: Floats, labels: Ints, most: float) -> Ints:
    children, parents = kin
    table = pl.DataFrame({"parent": labels[parents], "born": born[children]}, nan_to_null=True)
    spans = table.group_by("parent").agg(span=pl.max("born") - pl.min("born"))
    return spans.filter(pl.col("span") > most)["parent"].to_numpy()
