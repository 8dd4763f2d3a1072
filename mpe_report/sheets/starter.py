"""What the starter workbook holds. Its help texts name figures, so the reader must know them, in every release."""

HEADINGS = {
    "Radio": "Rows of one radio are alternatives: only one is on at a time. A blank label repeats the one above.",
    "Mode": "Any label, such as 802.11n HT20.",
    "Frequency (MHz)": "Required. A value or a range, such as 2412-2462. A range is judged at its strictest frequency.",
    "Tune-up Power (dBm)": "Required. Conducted power of all antennas together. 17±1 means 18. You may type 50 mW.",
    "Tolerance (dB)": "Added to the power. Type 0 if the power is already the maximum.",
    "Antenna Gain (dBi)": "Required, unless the gains per antenna are given instead. You may type 0 dBd.",
    "Ant 1 Gain (dBi)": "For several antennas: each one's own gain. Add Ant 3 Gain (dBi) and so on as needed.",
    "Ant 2 Gain (dBi)": "The gains are combined into the directional gain, by the kind of MIMO.",
    "MIMO": "correlated (the cautious default; also beamforming), uncorrelated or CDD.",
    "Streams": "The number of spatial streams; 1 if blank.",
    "Cable Loss (dB)": "Subtracted from the power.",
    "Duty Cycle (%)": "Source-based only, such as 100, 50% or 1/8.",
    "Co-location": "The groups of radios that this row transmits together in, separated by ;",
}
EXAMPLES = (
    ("WLAN", "802.11b", "2412-2462", 19, 1, 2.5, None, None, None, None, 0, 100, "WLAN+BT"),
    ("WLAN", "802.11ac VHT80", "5210-5775", 18, 1.5, None, 3.2, 3.6, "CDD", 1, 0, 100, "WLAN+BT"),
    ("BT", "BLE", "2402-2480", 7, 1, 2.5, None, None, None, None, 0, 100, "WLAN+BT"),
)
SETTINGS = (
    ("Product", None, "Printed in the report when given, like the five below."),
    ("Model", None, ""),
    ("Applicant", None, ""),
    ("FCC ID", None, "Also printed in the page header."),
    ("Report No.", None, "Also printed in the page header."),
    ("Date", None, ""),
    ("Distance", None, "20 cm if blank. Any length; a bare number is in cm."),
    ("Exposure", None, "general if blank."),
    ("Rules", None, "fcc if blank. Several may be listed, with commas."),
    ("Layout", None, "standard if blank."),
    ("Formula", None, "The layout's own if blank."),
    ("Reflection", None, "none if blank."),
    ("Answer", None, "The answer to a question, such as bands-together=no. Separate several with ;"),
)
HELP_TEXTS = frozenset((*HEADINGS.values(), *(text for _, _, text in SETTINGS if text)))
