"""Which of the sheet's rows each printed row stands for."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from mpe_report.audit.against.names import name_of
from mpe_report.audit.against.rows import Mode, PrintedRow

_FEW_MODES = 200


def match(lines: Sequence[PrintedRow], modes: Sequence[Mode]) -> list[Mode]:
    """Give each line its modes. Returns the modes that the report lacks."""
    _give_each_its_own(lines, modes)
    listed = [line for line in lines if line.own and not line.is_summed]
    summed = [line for line in lines if line.own and line.is_summed]
    _leave_to_their_own_tables(listed)
    lacking = [mode for mode in _unshown(listed, modes) if not _attach(mode, listed, is_summed=False)]
    for mode in _unshown(summed, modes):
        _attach(mode, summed, is_summed=True)
    return _without_those_in_sums(lacking, listed, summed)


def _give_each_its_own(lines: Sequence[PrintedRow], modes: Sequence[Mode]) -> None:
    """In a long sheet, the modes with a line's very words are tried first, which keeps the work linear."""
    by_words: dict[frozenset[str], list[Mode]] = defaultdict(list)
    if len(modes) > _FEW_MODES:
        for mode in modes:
            by_words[mode.name.words].append(mode)
    rivals: dict[object, list[PrintedRow]] = defaultdict(list)
    for line in lines:
        line.covered = _most_alike(line, by_words[name_of(line.label).words]) or _most_alike(line, modes)
        rivals[line.checked.table, tuple(line.covered)].append(line)
    for alike in rivals.values():
        _share_out(alike, alike[0].covered)


def _without_those_in_sums(
    lacking: list[Mode], listed: Sequence[PrintedRow], summed: Sequence[PrintedRow]
) -> list[Mode]:
    """A radio that only a co-location table shows lacks none of the modes that its row stands for."""
    in_sums = {mode for line in summed for mode in (line.own, *line.covered)}
    listed_radios = {line.own.radio for line in listed if line.own}
    return [mode for mode in lacking if mode not in in_sums or mode.radio in listed_radios]


def _most_alike(line: PrintedRow, modes: Sequence[Mode]) -> list[Mode]:
    """The modes whose names are nearest to the line's. A line with no name or frequency goes by its figures."""
    possible = _not_contradicted(line, modes)
    best = max(map(line.likeness, possible), default=None)
    alike = [mode for mode in possible if line.likeness(mode) == best]
    is_unnamed = not line.sender.frequency and best is not None and best[0] == 0 and not any(line.subjects)
    if is_unnamed and len({mode.band for mode in alike}) > 1:
        most = max(map(line.same_figures, alike))
        return [mode for mode in alike if most and line.same_figures(mode) == most]
    return alike


def _not_contradicted(line: PrintedRow, modes: Sequence[Mode]) -> list[Mode]:
    """Where the words around a line rule out every mode, its own label `802.11a` still counts."""
    own_name = name_of(line.label)
    of_its_kind = [mode for mode in modes if line.reaches(mode) and line.is_of_the_kind(mode)]
    by_label = [mode for mode in of_its_kind if not own_name.contradicts(mode.name)]
    by_all_words = [mode for mode in by_label if not line.name.contradicts(mode.name)]
    has_own_mode = bool(own_name.traits.keys() & {"standard", "band", "bluetooth"})
    return by_all_words or (by_label if has_own_mode else [])


def _share_out(lines: list[PrintedRow], modes: list[Mode]) -> None:
    """Give each of the lines of one table, whose names fit the same modes, one of them as its own."""
    if len(lines) > 1 and len(modes) > 1:
        _pair_off(lines, modes)
    elif modes:
        _give_the_nearest(lines, modes)


def _give_the_nearest(lines: list[PrintedRow], modes: list[Mode]) -> None:
    """One line, or one mode. If only some of a mode's lines have its figures, the others are in doubt."""
    for line in lines:
        line.own = max(modes, key=lambda mode: (line.same_figures(mode), mode.ratio))
    if len({line.same_figures(modes[0]) for line in lines}) > 1:
        for line in lines:
            line.is_ambiguous = line.same_figures(modes[0]) < 2


def _pair_off(lines: list[PrintedRow], modes: list[Mode]) -> None:
    """By their figures, and then by their order if as many lines as modes are left."""
    free = list(modes)
    for line in lines:
        line.covered = []
        line.own = next((mode for mode in free if line.same_figures(mode) == 2), None)
        free = [mode for mode in free if mode is not line.own]
    waiting = [line for line in lines if line.own is None]
    if len(waiting) == len(free):
        for line, mode in zip(waiting, free, strict=True):
            line.own = mode
    for line in waiting:
        line.is_ambiguous = line.own is None


def _leave_to_their_own_tables(lines: Sequence[PrintedRow]) -> None:
    """`For 5 GHz (NII)` and `For 5 GHz (DTS)` may fit the same modes. Neither then covers the other's own."""
    owned = {line.own for line in lines if len(line.checked.rows) == 1}
    for line in (line for line in lines if len(line.checked.rows) == 1):
        line.covered = [mode for mode in line.covered if mode not in owned]


def _unshown(lines: Sequence[PrintedRow], modes: Sequence[Mode]) -> Iterator[Mode]:
    shown = {mode for line in lines for mode in (line.own, *line.covered)}
    return (mode for mode in modes if mode not in shown)


def _nearest_of_the_worst(lines: list[PrintedRow], mode: Mode) -> list[PrintedRow]:
    """Of several lines that all say "worst case", only the one most akin to the mode."""
    if len(lines) > 1 and all(line.says_it_is_the_worst for line in lines):
        return [max(lines, key=lambda line: _kinship(line.own, mode))]
    return lines


def _stand_for_their_kind(lines: list[PrintedRow], *, is_summed: bool) -> bool:
    """No table has two of them, and outside a sum they all show one mode."""
    is_one_per_table = len({line.checked.table for line in lines}) == len(lines)
    return is_one_per_table and (is_summed or len({line.own for line in lines}) == 1)


def _attach(mode: Mode, lines: Sequence[PrintedRow], *, is_summed: bool) -> bool:
    """Give a mode that no line names to the line that shows the worst of its kind. False if there is none.

    The nearest kind is another channel of one mode; then the same range; then the same band; in a sum, the same radio.
    A table that lists several modes of a kind lacks this one.
    """
    of_its_radio = [(line, line.own) for line in lines if line.own and line.own.radio == mode.radio]
    kinds: list[Callable[[PrintedRow, Mode], bool]] = [
        lambda line, own: own.band == mode.band and _is_another_channel(line, own, mode),
        lambda line, own: own.identity.is_like(*mode.identity[:3]),
        lambda line, own: own.band == mode.band,
        lambda line, own: is_summed,
    ]
    for is_of_the_kind in kinds:
        found = _nearest_of_the_worst([line for line, own in of_its_radio if is_of_the_kind(line, own)], mode)
        if found and _stand_for_their_kind(found, is_summed=is_summed):
            for line in found:
                line.covered.append(mode)
            return True
        if found and not is_summed:
            return False
    return False


def _kinship(own: Mode | None, mode: Mode) -> tuple[bool, int, float]:
    """For choosing among tables by antenna or by range: the same side of 1 GHz, the words shared, and the gain."""
    assert own
    gain_apart_db = abs((own.results["gain_dbi"] or 0) - (mode.results["gain_dbi"] or 0))
    return (own.low_mhz < 1000) == (mode.low_mhz < 1000), len(own.name.words & mode.name.words), -gain_apart_db


def _is_another_channel(line: PrintedRow, own: Mode, mode: Mode) -> bool:
    is_a_channel = own.low_mhz == own.high_mhz and mode.low_mhz == mode.high_mhz
    return is_a_channel and own.name.words - {f"{own.low_mhz:g}"} >= _plain_words(mode) and _is_same_mode(own, mode)


def _plain_words(mode: Mode) -> frozenset[str]:
    return mode.name.words - mode.name.traits.get("channel", frozenset()) - {f"{mode.low_mhz:g}"}


def _is_same_mode(own: Mode, mode: Mode) -> bool:
    return not own.name.contradicts(mode.name, ignoring="channel")
