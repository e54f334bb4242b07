"""What a user may have meant by a key that does not exist."""

import difflib
import re
from collections import defaultdict
from collections.abc import Mapping
from functools import cache

from runners._app.options import CLASS_GROUPS, GROUPS, option_names, registered
from runners._app.reference import key_rows
from runners._settings.units import split_unit

_UNKNOWN_KEY = re.compile(
    r"^([^\s=]+)=(.*): no such key\. (?:Did you mean (\S+)\? )?(Allowed: .*)$", re.MULTILINE
)
_MOST_NAMED = 3


def with_key_suggestions(message: str, chosen: Mapping[str, str]) -> str:
    """The message, with the whole key for any that was given in the wrong section, or in none."""

    def suggested(found: re.Match[str]) -> str:
        key, value, neighbour, allowed = found.groups()
        start = f"{key}={value}: no such key"
        group = key.partition(".")[0]
        if owners := _owners().get(key.lower()):
            cure = f"{start} of {group}={chosen[group]}" if group in chosen else start
            return f"{cure}. It belongs to {group}={' or '.join(owners)}. {allowed}"
        groups = [group for group in GROUPS if key.lower() in option_names(group)]
        also = [f"{group}={key.lower()}" for group in groups]
        # A near miss in the key's own section is likelier than one elsewhere.
        like = keys_like(key, chosen, exactly=bool(neighbour))
        if not like and not also:
            return found[0]
        named = [_with_its_option(name, chosen) for name in like[:_MOST_NAMED]] or also
        return f"{start}. Did you mean {' or '.join(named)}? For more: avostudy help {(like or groups)[0]}"

    return _UNKNOWN_KEY.sub(suggested, message)


def keys_like(given: str, chosen: Mapping[str, str], *, exactly: bool = False) -> list[str]:
    """The keys that end as `given` does, or else nearly so. Those of the chosen options hide the rest."""
    given = re.sub(r"\s+", "_", given.lower())
    last = given.rpartition(".")[2]
    keys = [key for key in _owners() if key != given]
    found = [key for key in keys if key.endswith(f".{given}")]
    found = found or [key for key in keys if last in (name := key.rpartition(".")[2], split_unit(name)[0])]
    if not found and not exactly:
        best = max(_likeness(last, key) for key in keys)
        found = [key for key in keys if _likeness(last, key) == best >= 0.75]
    in_use = [key for key in found if _is_in_use(key, chosen)]
    found = sorted(in_use if chosen and in_use else found, key=lambda key: key.count("."))
    return [key for key in found if not chosen or key.count(".") == found[0].count(".")]


def is_or_holds(topic: str, key: str) -> bool:
    """Whether `key` is the topic or lies under it. Its `N` and `NAME` stand for any position and name."""
    parts, wanted = key.split("."), topic.split(".")
    return len(wanted) <= len(parts) and all(
        part.lower() == word or part == "NAME" or (part == "N" and word.isdecimal())
        for part, word in zip(parts, wanted, strict=False)
    )


def _likeness(word: str, key: str) -> float:
    name = key.rpartition(".")[2]
    return max(difflib.SequenceMatcher(None, word, text).ratio() for text in (name, split_unit(name)[0]))


@cache
def _owners() -> dict[str, list[str]]:
    """Every key, with the options that have it; with none if it is of no option."""
    owners = defaultdict(list)
    for group in sorted(CLASS_GROUPS, key=lambda name: name != "model"):
        for name in registered(group):
            for row in key_rows(group, name, with_defaults=False):
                owners[row.key].append(name)
    general = (row.key for row in key_rows("", None, with_defaults=False))
    return {**owners, **{key: [] for key in general if key.partition(".")[0] not in CLASS_GROUPS}}


def _is_in_use(key: str, chosen: Mapping[str, str]) -> bool:
    owners = _owners()[key]
    return not owners or chosen.get(key.partition(".")[0], owners[0]) in owners


def _with_its_option(key: str, chosen: Mapping[str, str]) -> str:
    option = "" if _is_in_use(key, chosen) else f" (with {key.partition('.')[0]}={_owners()[key][0]})"
    return key + option
