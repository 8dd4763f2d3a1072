"""Collecting doubts, and taking the reading that the figures use meanwhile."""

from collections.abc import Iterable, Mapping

from mpe_report.drafts import Draft, Edit, Put, Shift, raises_exposure
from mpe_report.questions import Doubt, Fate, Place, Reading
from mpe_report.sheets.account import Account
from mpe_report.sheets.notes.passages import Passage
from mpe_report.sheets.spelling.units import plain
from mpe_report.text import digest


def question_id(name: str, *texts: str) -> str:
    """An id that follows from what is written, and not from where."""
    return f"{name}-{digest(' '.join(sorted({plain(text) for text in texts})))[:6]}"


class Doubts:
    def __init__(self, draft: Draft, account: Account) -> None:
        self.draft, self.account = draft, account
        self.open: list[Doubt] = []

    def add(self, doubt: Doubt) -> None:
        self.open.append(doubt)

    def claim(self, passages: Iterable[Passage], fate: Fate) -> None:
        for passage in passages:
            if passage.remark is None:
                self.account.claim(passage.grid, passage.positions, fate)
            else:
                self.account.claim_remark(passage.grid, passage.remark, fate)

    def yes_or_no(
        self,
        id: str,
        place: Place,
        text: str,
        yes: Reading,
        no_label: str,
        *,
        takes_yes: bool = False,
        quiet: bool = False,
    ) -> None:
        """A doubt whose "yes" changes some figures. If that is taken meanwhile, "no" is the edit that undoes it."""
        shifts = [edit.as_shift(self.draft) if isinstance(edit, Put) else edit for edit in yes.edits]
        moves = [(edit.field, edit.amounts) for edit in shifts if isinstance(edit, Shift)]
        raises = any(raises_exposure(field, amount) for field, amounts in moves for amount in amounts.values())
        is_floor = raises and all(isinstance(edit, Put) for edit in yes.edits)
        no = Reading("no", no_label)
        if takes_yes:
            self.draft.apply(shifts)
            no = Reading("no", no_label, tuple(_undone(field, amounts) for field, amounts in moves))
            yes = Reading(yes.key, yes.label, (), yes.sentence)
        readings = (yes, no) if raises or not moves else (no, yes)
        self.add(Doubt(id, place, text, readings, "yes" if takes_yes else "no", quiet=quiet, only_raises=is_floor))


def _undone(field: str, amounts: Mapping[int, float]) -> Edit:
    return Shift(field, {key: -amount for key, amount in amounts.items()})
