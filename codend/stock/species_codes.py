"""What a species is called in dealers', observers' and stomach records."""

from codend.stock.fishery import SpeciesCodes
from codend.warehouse.layouts.nefsc_fishery import DEALER_PREFIX

# NEFSC's survey code, with its dealer codes (NESPP3) and its name as prey.
NEFSC_SPECIES = {
    "69": (["508"], "Merluccius albidus"),
    "72": (["509"], "Merluccius bilinearis"),
    "76": (["153", "154"], "Urophycis tenuis"),
    "77": (["152"], "Urophycis chuss"),
    "131": (["51"], "Peprilus triacanthus"),
}


def as_dealers_write(codes: list[str]) -> list[str]:
    """Codes that the user gave for the fishery, which match NEFSC's extracts too."""
    return [*codes, *(DEALER_PREFIX + str(int(code)) for code in codes if code.isdecimal())]


def codes_by_source(species: str | None, given: SpeciesCodes, scientific_name: str | None) -> dict[str, list[str]]:
    """A survey code is never compared with NEFSC's dealer codes: the same number is another species there."""
    dealer_codes, prey_name = NEFSC_SPECIES.get((species or "").lstrip("0"), ([], None))
    own = [species] if species else []
    in_fishery = [*own, *(DEALER_PREFIX + code for code in dealer_codes)]
    landings = as_dealers_write(given.landings) if given.landings else in_fishery
    # Observers' extracts share the dealers' codes, unless the stock file says otherwise.
    observer = [*own, *(code for code in landings if code.startswith(DEALER_PREFIX))] if own else landings
    return {
        "landings": landings,
        "observer": as_dealers_write(given.observer) if given.observer else observer,
        "stomachs": given.stomachs or [*own, *filter(None, [scientific_name, prey_name])],
    }
