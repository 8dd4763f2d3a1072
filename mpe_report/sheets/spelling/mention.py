"""The things that a text can say which could move the exposure."""

from enum import Enum, auto
from typing import NamedTuple

from mpe_report.sheets.spelling.subjects import Subject


class Kind(Enum):
    POWER = auto()  # dBm
    EIRP = auto()  # dBm
    GAIN = auto()  # dBi
    TOLERANCE = auto()  # dB
    BOOST = auto()  # dB
    ARRAY_GAIN = auto()  # dB
    LOSS = auto()  # dB
    BACK_OFF = auto()  # dB
    BACK_OFF_UNDONE = auto()  # dB
    LOSS_TAKEN_OFF = auto()  # dB
    LOSS_IN_GAIN = auto()  # dB
    LONGER_DUTY = auto()  # dB
    DUTY = auto()  # percent
    AVERAGED_OVER = auto()  # percent
    PERCENTAGE = auto()  # percent, of no known thing
    SLOTS = auto()  # percent
    DISTANCE = auto()  # cm
    SITE_DISTANCE = auto()  # cm
    CHAINS = auto()  # a count
    COPIES = auto()  # a count of identical radios
    CARRIERS = auto()  # a count
    CARRIERS_ADDED = auto()  # a count
    PER_CARRIER = auto()
    PER_CHAIN = auto()
    UNCORRELATED = auto()
    FREQUENCY = auto()
    ANOTHER_RADIO = auto()
    TOTAL_POWER = auto()
    BEAMFORMING = auto()
    WORN = auto()
    BASE_STATION = auto()
    GAINS_IN_DBD = auto()
    GAINS_NUMERIC = auto()
    GAINS_WITHOUT_UNIT = auto()
    EIRP_IS_ERP = auto()
    EIRP_OR_ERP = auto()
    LOSS_IN_DOUBT = auto()
    NO_CABLE = auto()
    DUTY_IN_DOUBT = auto()
    BACK_OFF_IN_DOUBT = auto()
    TOLERANCE_MISSING = auto()
    NO_FIGURE = auto()


class Mention(NamedTuple):
    kind: Kind
    value: float = 0.0
    subject: Subject = Subject()
