"""Find the one column of surnames that a family shares.

In `Forename, Surname, Father, Mother`, the parents have given names alone, and the child's surname
is the family's. Each such person gets that column as `family_name`.
"""

from linkgraph.readers.tables.mapping import Columns
from linkgraph.readers.tables.samples import Sample

_PARENTS = ("father", "mother", "parents")
_RELATIVES = ("relative", "male_relative", "female_relative")


def share_surnames(
    principal: Columns, roles: dict[str, Columns], samples: dict[str, Sample]
) -> None:
    """Give the family's surname column to those who have given names alone.

    Changes the columns of the row's principal, and of the first holder of each role.
    """
    _share(
        principal,
        {role: roles[role] for role in (*_PARENTS, *_RELATIVES) if role in roles},
        samples,
    )
    for partner in ("groom", "bride"):
        parents = {role: roles.get(f"{partner}_{role}") for role in _PARENTS}
        _share(roles.get(partner, {}), {role: own for role, own in parents.items() if own}, samples)
    for role, own in (("principal", principal), *roles.items()):
        has_family = "family_name" in own or (own is principal and _has_surname(roles, "father"))
        is_bare = "name" in own and not own.keys() & {"given", "surname", "relation"}
        if has_family and is_bare and not role.endswith(("parents", "relative")):
            _take_for_given_names(own, samples)


def _share(head: Columns, members: dict[str, Columns], samples: dict[str, Sample]) -> None:
    # A column such as `Parents' surname` or `Relative's surname` names nobody by itself.
    common = [
        own.pop("surname")
        for role, own in members.items()
        if role in ("parents", "relative") and "surname" in own and not _has_given(own)
    ]
    surname = common[0] if common else head.get("birth_name") or head.get("surname")
    of_parents = members.get("parents", {})
    is_bare = any("given" in own for own in members.values()) or any(
        samples[own["name"][0]].are_given_names_only() or role in ("parents", "relative")
        for role, own in members.items()
        if "name" in own and role != "mother"
    )
    if not surname and is_bare and "given" not in head and "surname" not in of_parents:
        surname = head.get("inverted_name") or head.get("name")
    if surname and surname[1:]:
        # Of two surnames, the first is the father's and the second the mother's.
        surname, maternal = surname[:1], surname[1:]
        mother = members.get("mother", {})
        if "name" in mother and "surname" not in mother:
            _take_for_given_names(mother, samples)
        if "given" in mother:
            mother.setdefault("surname", maternal)
    if not surname and head and "surname" in of_parents:
        head["family_name"] = of_parents["surname"]
    if common and head:
        head["family_name"] = common[0] + members.get("mother", {}).get("surname", [])
    for own in members.values():
        if surname and _has_given(own) and (common or "surname" not in own):
            own["family_name"] = surname + head.get("surname", []) if common else surname
    if "parents" in members and "father" in members:
        of_both = {field: members["parents"].get(field) for field in ("residence", "occupation")}
        members["parents"].clear()
        for role, field in (("father", "occupation"), *((r, "residence") for r in _PARENTS[:2])):
            if role in members and (headers := of_both[field]):
                members[role].setdefault(field, headers)


def _has_given(own: Columns) -> bool:
    return "given" in own or "name" in own


def _has_surname(roles: dict[str, Columns], role: str) -> bool:
    return not roles.get(role, {}).keys().isdisjoint({"surname", "name"})


def _take_for_given_names(own: Columns, samples: dict[str, Sample]) -> None:
    if samples[own["name"][0]].are_given_names_only():
        own["given"] = own.pop("name")
