"""What the words about transmitting together leave open."""

from collections import defaultdict

from mpe_report.drafts import Group, Join, Separate, sets_of_alternatives
from mpe_report.errors import quoted
from mpe_report.questions import Doubt, Fate, Reading
from mpe_report.sheets.doubts.raising import Doubts, question_id
from mpe_report.sheets.together.combinations import Together


def raise_group_doubts(doubts: Doubts, together: Together, *, is_declared: bool) -> None:
    """`is_declared`: a setting or a column gives the groups."""
    doubts.claim(together.understood, Fate.INPUT)
    _unknown_radios(doubts, together)
    _aggregation(doubts, together)
    if not is_declared and not any(group.declared for group in together.groups):
        _denials(doubts, together)


def _unknown_radios(doubts: Doubts, together: Together) -> None:
    if not together.unknown:
        return
    passages = [passage for _, passage in together.unknown]
    text = (
        f"{quoted(passages[0].text, 110)} names a radio that has no row. "
        "Add its rows to the table, or confirm that the device lacks it."
    )
    id = question_id("unknown-radio", *(name for name, _ in together.unknown))
    readings = (Reading("no", "The device has no such transmitter"),)
    doubts.add(Doubt(id, passages[0].place, text, readings, "no", unbounded=True, about_groups=True))
    doubts.claim(passages, Fate.QUESTION)


def _aggregation(doubts: Doubts, together: Together) -> None:
    """Two carriers in bands that are not named are bounded by twice the worst one."""
    cellular = tuple(key for (_, part), member in together.parts().items() if part in ("LTE", "NR") for key in member)
    if (
        not together.vague
        or not cellular
        or any(group.splits and set(group.members[0]) <= set(cellular) for group in together.groups)
    ):
        return
    passage = together.vague[0]
    sentence = "Two cellular carriers transmit together, each taken at the highest ratio of any band."
    join = Join(Group("Two carriers", (cellular, cellular), splits=True))
    readings = (
        Reading("yes", "Yes, count the worst band twice", (join,), sentence),
        Reading("no", "No, the power is their total"),
    )
    text = f"{quoted(passage.text, 110)} speaks of two carriers at once. Can each have the full power?"
    id = question_id("carriers", *(passage.text for passage in together.vague))
    doubts.add(Doubt(id, passage.place, text, readings, "no", quiet=True, about_groups=True))
    doubts.claim(together.vague, Fate.QUESTION)


def _denials(doubts: Doubts, together: Together) -> None:
    """With radios named and no group, all are added. A note that would lower that sum is only offered."""
    radios = _rows_by_radio(together)
    apart = _denied_pairs(together, radios)
    if not apart:
        return
    sets = sets_of_alternatives(radios, lambda one, other: frozenset((one, other)) in apart)
    members = tuple(tuple(key for radio in names for key in sorted(radios[radio])) for names in sets)
    group = Group("+".join("/".join(names) for names in sets), members, declared=True)
    passage = together.denials[0]
    sentence = f"The declaration states: {quoted(passage.text, 200)}"
    edits = (Join(group),) if len(members) > 1 else (Separate(),)
    readings = (Reading("no", "No, add all radios"), Reading("yes", "Yes, one at a time", edits, sentence))
    text = f"{quoted(passage.text, 110)} says that radios never transmit together. Does that hold in every case?"
    id = question_id("one-at-a-time", passage.text)
    doubts.add(Doubt(id, passage.place, text, readings, "no", about_groups=True))
    doubts.claim([passage], Fate.QUESTION)


def _rows_by_radio(together: Together) -> dict[str, set[int]]:
    radios = defaultdict(set)
    for row in together.roster.rows:
        if radio := row.record["radio"]:
            radios[radio].add(row.key)
    return radios


def _denied_pairs(together: Together, radios: dict[str, set[int]]) -> set[frozenset[str]]:
    """The pairs of radios that the file says never transmit together."""
    pairs: set[frozenset[str]] = set()
    for pair in together.apart:
        ones, others = ([name for name, keys in radios.items() if not keys.isdisjoint(member)] for member in pair)
        pairs.update(frozenset((one, other)) for one in ones for other in others if one != other)
    return pairs
