"""Below 30 MHz and inside λ/2π, a far-field ratio shows nothing until the engineer accepts it."""

from collections.abc import Iterator

import numpy as np

from mpe_report.exposure.farfield import Floats, near_field_cm, reactive_excess
from mpe_report.exposure.ruleset import Sources
from mpe_report.exposure.scope import REACTIVE_BELOW_MHZ
from mpe_report.questions import Doubt, Place, Reading
from mpe_report.records import Origin
from mpe_report.text import digest


def reactive_doubts(sources: Sources, origins: list[Origin], ratio: Floats) -> Iterator[Doubt]:
    """`ratio` is each row's highest far-field ratio.

    A range that is inside only at its low end is bounded by the field of a small loop there. It keeps its verdict,
    with the question as a warning, if even that would pass.
    """
    low_mhz, high_mhz, distance_cm = sources.freq_low_mhz, sources.freq_high_mhz, sources.distance_cm
    is_inside = (low_mhz < REACTIVE_BELOW_MHZ) & (distance_cm < near_field_cm(low_mhz))
    if not is_inside.any():
        return
    is_wholly_inside = (high_mhz < REACTIVE_BELOW_MHZ) & (distance_cm < near_field_cm(high_mhz))
    could_fail = ratio * reactive_excess(low_mhz, distance_cm) > 1
    inside = np.flatnonzero(is_inside)
    where = sorted({(float(low_mhz[at]), float(distance_cm[at])) for at in inside})
    first = origins[inside[0]]
    text = (
        f"At {low_mhz[inside[0]]:g} MHz, {distance_cm[inside[0]]:g} cm is inside λ/2π, where a loop's field can be "
        "hundreds of times the far-field estimate. Measure the fields, or accept the estimate on your own judgement."
    )
    sentence = (
        f"Below {REACTIVE_BELOW_MHZ:g} MHz and inside λ/2π, the far-field estimate is accepted on the judgement of the "
        "engineer who signs this report. No field was measured."
    )
    yield Doubt(
        f"near-field-{digest(str(where))[:6]}",
        Place(first.place, first.sheet, first.cell),
        text,
        (Reading("accept", "Accept the estimate", sentence=sentence),),
        "accept",
        unbounded=bool((is_inside & (is_wholly_inside | could_fail)).any()),
    )
