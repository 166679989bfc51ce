# Strata of NEFSC (2010). Review rejected its reference points, so there are no status rules.
name: Butterfish
scientific_name: Peprilus triacanthus
species: 131

indices:
  spring:
    label: NEFSC spring survey index
    survey: nefsc
    season: spring
    strata: [01010-01140, 01160, 01190, 01200, 01230, 01250, 01610-01760]
    swept_area_nmi2: 0.0112
  fall:
    label: NEFSC fall survey index
    survey: nefsc
    season: fall
    strata: [01010-01140, 01160, 01190, 01200, 01230, 01250, 01610-01760, 03010-03920]
    swept_area_nmi2: 0.0112
    years: 1975-2100  # inshore strata were not covered consistently before 1975
