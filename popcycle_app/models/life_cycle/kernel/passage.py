"""Smolt and adult passage, worked out from the steps at each dam."""

from popcycle_app.engine.jit import Record, step
from popcycle_app.engine.scores import fill
from popcycle_app.models.life_cycle.kernel.formulas import smolts_past_a_dam
from popcycle_app.models.life_cycle.kernel.uncertainty import note_largest


@step
def work_out_passage(p: Record, n: int, rates: Record) -> None:
    """The products take the place of the two single inputs, so that their CVs apply to them."""
    smolts, adults = p.freshwater_smolt_passage, p.freshwater_adult_passage
    counted = rates.past_the_dams
    for passage in (smolts, adults, counted):
        fill(passage[:n], 1.0)
    dams = (
        (p.dam1_reservoir, p.dam1_collection, p.dam1_transport, p.dam1_delayed, p.dam1_other_routes,
         p.dam1_release.next_reservoir, p.dam1_adult_trap, p.dam1_adult_transport),
        (p.dam2_reservoir, p.dam2_collection, p.dam2_transport, p.dam2_delayed, p.dam2_other_routes,
         p.dam2_release.next_reservoir, p.dam2_adult_trap, p.dam2_adult_transport),
        (p.dam3_reservoir, p.dam3_collection, p.dam3_transport, p.dam3_delayed, p.dam3_other_routes,
         p.dam3_release.next_reservoir, p.dam3_adult_trap, p.dam3_adult_transport),
    )  # fmt: skip
    for k in range(int(p.passage_dams)):
        reservoir, collection, transport, d, other_routes, to_next, trap, adult_transport = dams[k]
        for i in range(n):
            smolts[i] = smolts_past_a_dam(
                reservoir[i], collection[i], transport[i] * d[i], other_routes[i], to_next > 0,
                smolts[i],
            )  # fmt: skip
            adults[i] *= trap[i] * adult_transport[i]
        counted[0] = smolts_past_a_dam(
            reservoir[0], collection[0], transport[0], other_routes[0], to_next > 0, counted[0]
        )
    note_largest(smolts, n)
    note_largest(adults, n)
