"""What reading one row leaves in doubt. The rows that share a suspicion make one question."""

from enum import Enum
from typing import NamedTuple

from mpe_report.sheets.tables.table import Column


class Wording(NamedTuple):
    name: str
    """The start of the question's id."""
    question: str
    """With `{heading}` for the column's heading."""
    yes: str
    """The reading that changes the row."""
    no: str
    sentence: str
    """What the report says if the row is changed."""
    takes_yes: bool = False
    quiet: bool = False


class Suspect(Enum):
    HIGHER_MEASURED = Wording(
        "higher-power",
        "The power under {heading} is above the tune-up maximum, which a reviewer would send back. Does it count?",
        "Yes, take the higher power",
        "No, keep the tune-up power",
        "Where the power under {heading} is above the tune-up power, it is used.",
    )
    HIGHER_PEAK = HIGHER_MEASURED._replace(quiet=True)
    HIGHER_POWER = HIGHER_MEASURED._replace(
        question="The power under {heading} is above the tune-up power. Does it count?", takes_yes=True
    )
    BARE_FIGURES = HIGHER_PEAK._replace(
        question="Are the figures under {heading} powers in dBm, above the tune-up power?"
    )
    HIGHER_EIRP = Wording(
        "higher-eirp",
        "{heading} is higher than the power and gain beside it give. Is it the true radiated power?",
        "Yes, raise the gain to match it",
        "No, the power and gain are right",
        "Where {heading} is above the power plus the gain, the gain is raised to match it.",
    )
    HIGHER_GAIN = Wording(
        "higher-gain",
        "{heading} is above the gain that the other columns give. Does it count?",
        "Yes, take the higher gain",
        "No, keep the other gain",
        "Where {heading} is above the gain from the other columns, it is used.",
        takes_yes=True,
    )
    BARE_GAINS = HIGHER_GAIN._replace(
        question="Are the figures under {heading} antenna gains in dBi?", takes_yes=False, quiet=True
    )
    ARRAY_GAIN = Wording(
        "array-gain",
        "Is {heading} to be added to the antennas' own gains?",
        "Yes, add it to the highest antenna gain",
        "No, the gain follows from the kind of MIMO",
        "The gain is the highest antenna gain plus {heading}.",
        takes_yes=True,
    )
    CORRELATED = Wording(
        "correlated",
        "Several antennas transmit. Is {heading} each antenna's own gain, with correlated signals?",
        "Yes, add the array gain of 10 log N",
        "No, it is their directional gain, or the signals are uncorrelated",
        "The antennas' signals are correlated, so the gain includes an array gain of 10 log N.",
        quiet=True,
    )
    LISTED_TOGETHER = CORRELATED._replace(
        question="Several antennas are listed for this band, and the highest gain was used. Do they transmit together?",
        no="No, one at a time, or with uncorrelated signals",
    )
    UNCORRELATED = Wording(
        "uncorrelated",
        "The signals were taken as correlated, but the sheet's words suggest otherwise. Is there no array gain?",
        "Yes, use the highest antenna gain",
        "No, keep the directional gain",
        "The antennas' signals give no array gain, so the highest antenna gain is used.",
        quiet=True,
    )
    PER_CHAIN = Wording(
        "per-chain",
        "Several chains transmit. Is {heading} the power of each chain?",
        "Yes, add the chains",
        "No, it is their total",
        "{heading} is the power of each chain, so 10 log N is added for N chains.",
    )
    PER_CHAIN_BY_NAME = PER_CHAIN._replace(quiet=True)
    DUTY_FRACTION = Wording(
        "duty-fraction",
        "{heading} holds figures of at most 1, which were read as percent. Are they fractions, with 0.5 for 50%?",
        "Yes, they are fractions",
        "No, they are percent",
        "The figures under {heading} are fractions, so 0.5 is 50%.",
    )
    DUTY_OF_USAGE = Wording(
        "duty-of-usage",
        "Does {heading} only describe how the device is used, so that it can transmit for longer?",
        "Yes, use 100%",
        "No, the device cannot exceed it",
        "{heading} is not source-based, so no duty cycle is applied.",
        takes_yes=True,
    )
    TIME_SLOTS = Wording(
        "time-slots",
        "The mode names its time slots, but no duty cycle is given. Is {heading} a burst power, to be averaged?",
        "Yes, average over 8 slots",
        "No, use it as it is",
        "A GSM power is averaged over the frame: each time slot is a duty cycle of 1/8.",
        quiet=True,
    )
    BENCH_LOSS = Wording(
        "bench-loss",
        "{heading} stands beside measured powers. Is it the loss of the test set-up, and not of the product?",
        "Yes, subtract no loss",
        "No, it lies between the product's radio and its antenna",
        "{heading} is the loss of the test set-up, and is not subtracted.",
        quiet=True,
    )
    STRUCK_RELIEF = Wording(
        "struck",
        "{heading} is struck out. Is it withdrawn?",
        "Yes, leave it out",
        "No, it still counts",
        "The struck-out figures under {heading} are not used.",
        takes_yes=True,
    )
    HIDDEN_RELIEF = Wording(
        "hidden",
        "{heading} is hidden, and lowers the exposure. Is it withdrawn?",
        "Yes, leave it out",
        "No, it still counts",
        "The hidden figures under {heading} are not used.",
        quiet=True,
    )
    STRUCK_LEVEL = Wording(
        "struck",
        "{heading} is struck out, and the column beside it was used. Does the struck-out one still count?",
        "Yes, use it instead",
        "No, it is withdrawn",
        "The struck-out figures under {heading} are used.",
    )
    SITE_DISTANCE = Wording(
        "measuring-distance",
        "Is {heading} where the field was measured, rather than the distance to people?",
        "Yes, and people are at 20 cm",
        "No, people are that far away",
        "{heading} is where the field was measured. The distance to people is taken as 20 cm.",
        takes_yes=True,
    )
    OTHER_LENGTH = Wording(
        "other-length",
        "Is {heading} some other length, and not the distance to people?",
        "Yes, and people are at 20 cm",
        "No, people are that far away",
        "{heading} is not the distance to people, which is taken as 20 cm.",
        takes_yes=True,
    )
    UNFAMILIAR_LENGTH = OTHER_LENGTH._replace(takes_yes=False, quiet=True)


class Suspicion(NamedTuple):
    suspect: Suspect
    column: Column
    field: str
    amount: float
    """What the other reading would add to the field."""
