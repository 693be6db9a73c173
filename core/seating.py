"""Which role each person of a crew fills, where some have several."""

from collections.abc import Iterable, Mapping

from rcpsp.core.resources import Person


def seated(crew: Iterable[Person], seats: Mapping[str, int]) -> dict[Person, str]:
    """As many of them as can be, in so many seats of each role.

    Each takes the first role of theirs that has a seat left, unless others must move to make room.
    """
    filled: dict[Person, str] = {}

    def seat(person: Person, tried: set[str]) -> bool:
        roles = [role for role in seats if role in person.roles and role not in tried]
        tried.update(roles)
        holders = {role: [other for other, theirs in filled.items() if theirs == role] for role in roles}
        free = (role for role in roles if len(holders[role]) < seats[role])
        freed = (role for role in roles if any(seat(other, tried) for other in holders[role]))
        if (role := next(free, None) or next(freed, None)) is not None:
            filled[person] = role
        return role is not None

    for person in crew:
        seat(person, set())
    return filled
