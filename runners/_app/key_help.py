"""`avostudy help TOPIC`: one group, option, section or key, with units and ranges."""

import re
import shutil
import textwrap
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from runners._app.options import CLASS_GROUPS, GROUPS, option_names, option_summary, unknown_option
from runners._app.reference import KeyRow, key_rows
from runners._app.suggestions import is_or_holds, keys_like
from runners._settings.errors import InputError

# A topic with more keys than this lists its large sections by name only.
_MOST_KEYS, _SMALL_SECTION = 45, 5


def help_text(topics: Sequence[str]) -> str:
    """An option among other topics only says whose keys those are, as in `model=wedge model.thickness_m`."""
    pairs = [topic.lstrip("+").lower().partition("=")[::2] for topic in topics]
    chosen = {key: value for key, value in pairs if key in GROUPS and value}
    for group, name in chosen.items():
        if name not in option_names(group):
            raise InputError(f"{group}={name}: {unknown_option(group, name)}")
    keys = [key.strip(".") for key, _ in pairs if key not in chosen]
    blocks = [_topic(key, chosen) for key in keys] or [_option(*pair) for pair in chosen.items()]
    return "\n\n".join(blocks)


def _topic(topic: str, chosen: Mapping[str, str]) -> str:
    if topic in GROUPS:
        return _group(topic)
    if found := _rows(topic, chosen):
        return "\n".join(_listing(found, topic))
    blocks = [_option(group, topic) for group in GROUPS if topic in option_names(group)]
    like = keys_like(topic, chosen)
    whole = [key for key in like if key.endswith(f".{topic}")]
    if not blocks and not whole:
        guess = f"Did you mean {' or '.join(like[:3])}? " if like else ""
        raise InputError(f"{topic}: no such group, option or key. {guess}avostudy --help lists the groups")
    found = {row: names for key in whole for row, names in _rows(key, chosen).items()}
    return "\n\n".join([*(["\n".join(_listing(found, ""))] if found else []), *blocks])


def _group(group: str) -> str:
    lines = [f"{group}=", *(f"  {name:<19}{option_summary(group, name)}" for name in option_names(group))]
    if group not in CLASS_GROUPS and (found := _rows(group, {})):
        return "\n".join([*lines, "", *_listing(found, group)])
    return "\n".join([*lines, "", f"For one of them: avostudy help {group}={option_names(group)[0]}"])


def _option(group: str, name: str) -> str:
    lines = [f"{group}={name}: {option_summary(group, name)}.", ""]
    if group in CLASS_GROUPS or group == "processing":
        lines += [*_listing(_rows(group, {group: name}), group, f"{group}={name} "), ""]
    return "\n".join([*lines, f"For every value that it sets: avostudy {group}={name} --cfg job"])


def _rows(topic: str, chosen: Mapping[str, str]) -> dict[KeyRow, list[str]]:
    """The keys at or under the topic. Each has the options that it belongs to, unless that is all of them."""
    group = topic.partition(".")[0]
    names: list[str | None] = [chosen.get(group)]
    if group in CLASS_GROUPS and group not in chosen:
        names = list(option_names(group))
    found = defaultdict(list)
    for name in names:
        # Defaults take a moment to compose, so first see whether the option has the key at all.
        if any(is_or_holds(topic, row.key) for row in key_rows(group, name, with_defaults=False)):
            for row in key_rows(group, name):
                if is_or_holds(topic, row.key):
                    found[row].append(str(name))
    return {row: [] if len(owners) == len(names) else owners for row, owners in found.items()}


def _listing(found: Mapping[KeyRow, list[str]], topic: str, option: str = "") -> Iterator[str]:
    depth = topic.count(".") + 2
    sections = defaultdict(list)
    for row in found:
        parts = row.key.split(".")
        is_item = parts[depth - 1 : depth] in (["N"], ["NAME"])
        sections[".".join(parts[: depth + is_item])].append(row)
    for section, rows in sections.items():
        is_cut = bool(topic) and len(found) > _MOST_KEYS and len({row.key for row in rows}) > _SMALL_SECTION
        for row in [row for row in rows if row.key == section] if is_cut else rows:
            yield from _entry(row, found[row])
        if is_cut:
            yield f"{section}.*   see: avostudy help {option}{section}"


def _entry(row: KeyRow, owners: Sequence[str]) -> Iterator[str]:
    facts = [
        f"in {row.unit}" * bool(row.unit),
        f"default {row.default}" * bool(row.default),
        f"allowed: {row.allowed}" * bool(row.allowed),
    ]
    group = row.key.partition(".")[0]
    yield row.key + f"   with {group}={', '.join(owners)}" * bool(owners)
    width = min(shutil.get_terminal_size().columns, 110)
    for text in (row.meaning, " · ".join(filter(None, facts))):
        yield from textwrap.wrap(
            re.sub("`", "", text), width, initial_indent="    ", subsequent_indent="    "
        )
