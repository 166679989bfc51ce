models:
  - name: landings
    description: "One row per stock and year, from the first year with landings to the last."
    data_tests:
      - one_row_per: {arguments: {key: [stock, year]}}
    columns:
      - {name: stock, description: The stock's id.}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: landings_mt, description: Live weight landed.}
      - {name: trips, description: Number of trips.}
      - {name: vessels, description: Distinct vessels.}
      - {name: dealers, description: Distinct dealers.}
      - {name: other_species_mt, description: Landings recorded as the look-alike.}
      - {name: other_vessels, description: Vessels that landed the look-alike.}
      - {name: other_dealers, description: Dealers who bought the look-alike.}
