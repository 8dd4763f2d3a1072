"""How each kind of note is asked about, and what the report then says."""

from typing import NamedTuple

from mpe_report.drafts import EIRP, LEVEL
from mpe_report.sheets.spelling.mention import Kind


class NoteQuestion(NamedTuple):
    name: str
    field: str
    flag: str
    """The field that, when a flag gives it, settles the matter."""
    question: str
    yes: str
    sentence: str
    """Each with `{value}` for the figure."""


QUESTIONS = {
    Kind.POWER: NoteQuestion(
        "power",
        LEVEL,
        "power",
        "gives {value} dBm, more than the table. Does that power count?",
        "Yes, use the higher power",
        "A power of up to {value} dBm is used, as declared apart from the table of powers.",
    ),
    Kind.EIRP: NoteQuestion(
        "eirp",
        EIRP,
        "eirp",
        "gives an EIRP of {value} dBm, more than the table. Does it count?",
        "Yes, use the higher EIRP",
        "An EIRP of up to {value} dBm is used, as declared apart from the table of powers.",
    ),
    Kind.GAIN: NoteQuestion(
        "gain",
        "gain_dbi",
        "gain",
        "gives {value} dBi, more than the table. Can that antenna be used?",
        "Yes, use the higher gain",
        "An antenna of up to {value} dBi is used, as declared apart from the table of powers.",
    ),
    Kind.TOLERANCE: NoteQuestion(
        "tolerance",
        LEVEL,
        "tolerance",
        "gives a tolerance of {value} dB. Is it still to be added?",
        "Yes, add it",
        "The powers include a tolerance of {value} dB that is declared in a note.",
    ),
    Kind.BOOST: NoteQuestion(
        "more-power",
        LEVEL,
        "",
        "mentions {value} dB. Does that raise the power?",
        "Yes, add it",
        "The powers include a further {value} dB that is declared apart from them.",
    ),
    Kind.COPIES: NoteQuestion(
        "copies",
        LEVEL,
        "",
        "counts {value} radios. Are they alike, each with the power of its rows, and on at once?",
        "Yes, add them",
        "{value} radios of one kind transmit together, so their powers are added.",
    ),
    Kind.CARRIERS_ADDED: NoteQuestion(
        "per-carrier",
        LEVEL,
        "",
        "speaks of one carrier's power. Are {value} carriers on at once, each with that power?",
        "Yes, add them",
        "{value} carriers transmit together, so their powers are added.",
    ),
    Kind.BACK_OFF_UNDONE: NoteQuestion(
        "back-off",
        LEVEL,
        "",
        "gives a back-off that may not always act. Are the powers after it, and can the device transmit without it?",
        "Yes, add it back",
        "The powers are those without the back-off, of up to {value} dB, that is declared with them.",
    ),
    Kind.LONGER_DUTY: NoteQuestion(
        "longer-duty",
        LEVEL,
        "",
        "allows more transmit time than the powers were averaged over. Are they up to {value} dB higher?",
        "Yes, add it",
        "The averaged powers are raised by {value} dB, for the longer transmit time that is declared in a note.",
    ),
    Kind.LOSS_IN_GAIN: NoteQuestion(
        "loss-in-gain",
        "gain_dbi",
        "gain",
        "gives a loss of {value} dB, and the gains are net. Can the antenna be fitted without that loss?",
        "Yes, add it to the gain",
        "The gains are those without the cable loss of {value} dB that the declared net gains include.",
    ),
    Kind.ARRAY_GAIN: NoteQuestion(
        "more-gain",
        "gain_dbi",
        "array_gain",
        "mentions {value} dB. Does that add to the antenna gain?",
        "Yes, add it",
        "The gains include an array gain of {value} dB that is declared apart from them.",
    ),
    Kind.GAINS_IN_DBD: NoteQuestion(
        "dbd",
        "gain_dbi",
        "gain",
        "speaks of dBd. Are the gains in dBd?",
        "Yes, add 2.15 dB",
        "The gains are declared in dBd, so 2.15 dB is added.",
    ),
    Kind.GAINS_NUMERIC: NoteQuestion(
        "numeric-gain",
        "gain_dbi",
        "gain",
        "speaks of a linear gain. Are the gains ratios, and not dBi?",
        "Yes, convert them to dBi",
        "The gains are declared as ratios, and are converted to dBi.",
    ),
    Kind.EIRP_IS_ERP: NoteQuestion(
        "erp",
        EIRP,
        "eirp",
        "speaks of ERP or of a dipole. Are the radiated powers ERP?",
        "Yes, add 2.15 dB",
        "The radiated powers are declared as ERP, so 2.15 dB is added.",
    ),
    Kind.SITE_DISTANCE: NoteQuestion(
        "measured-at",
        LEVEL,
        "field_distance",
        "gives a measuring distance of {value} cm. Were the field strengths measured that far away?",
        "Yes, use that distance",
        "The field strengths were measured at {value} cm, as declared in a note, and the EIRP is raised to match.",
    ),
    Kind.LOSS: NoteQuestion(
        "loss",
        "loss_db",
        "loss",
        "gives a loss of {value} dB. Is that the loss to subtract?",
        "Yes, use that loss",
        "A cable loss of {value} dB is subtracted, as declared in a note.",
    ),
    Kind.LOSS_IN_DOUBT: NoteQuestion(
        "no-loss",
        "loss_db",
        "loss",
        "may mean that the cable loss does not apply. Leave it out?",
        "Yes, subtract no loss",
        "No cable loss is subtracted.",
    ),
    Kind.DUTY: NoteQuestion(
        "duty",
        "duty_percent",
        "duty",
        "gives a duty cycle of {value}%. Is it source-based, and to be applied?",
        "Yes, use that duty cycle",
        "A source-based duty cycle of {value}% is applied, as declared in a note.",
    ),
    Kind.SLOTS: NoteQuestion(
        "slots",
        "duty_percent",
        "duty",
        "allows more time slots than the table, which is a duty cycle of {value}%. Is the power the same then?",
        "Yes, use that duty cycle",
        "A duty cycle of {value}% is applied, for the time slots that are declared in a note.",
    ),
    Kind.DUTY_IN_DOUBT: NoteQuestion(
        "no-duty",
        "duty_percent",
        "duty",
        "may mean that the duty cycle does not apply. Leave it out?",
        "Yes, use 100%",
        "No duty cycle is applied.",
    ),
    Kind.DISTANCE: NoteQuestion(
        "distance",
        "distance_cm",
        "distance",
        "gives a distance of {value} cm. Is that the distance to people?",
        "Yes, use that distance",
        "The separation distance is {value} cm, as declared in a note.",
    ),
    Kind.WORN: NoteQuestion(
        "worn",
        "distance_cm",
        "distance",
        "suggests that the device is worn or held. Is it used nearer than 20 cm to people?",
        "Yes, evaluate it at 5 mm",
        "The device is worn or held, and is evaluated at 5 mm.",
    ),
}
QUESTIONS[Kind.GAINS_WITHOUT_UNIT] = QUESTIONS[Kind.GAINS_NUMERIC]._replace(
    question="has no unit, and was read as dBi. Are the gains ratios instead?"
)
QUESTIONS[Kind.EIRP_OR_ERP] = QUESTIONS[Kind.EIRP_IS_ERP]._replace(question="was read as EIRP. Is it ERP instead?")
QUESTIONS[Kind.AVERAGED_OVER] = QUESTIONS[Kind.DUTY]
QUESTIONS[Kind.PERCENTAGE] = QUESTIONS[Kind.DUTY]._replace(question="mentions {value}%. Is that the duty cycle?")
