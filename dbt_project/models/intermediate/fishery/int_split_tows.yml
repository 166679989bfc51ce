models:
  - name: int_split_tows
    description: "One row per stock with a length split, survey tow and length group: its part in the stratified totals."
    columns:
      - {name: stock, description: The stock's id.}
      - {name: half, description: "Half of the year; 0 if unknown."}
      - {name: year, description: Calendar year.}
      - {name: stratum, description: Survey stratum.}
      - {name: group_cm, description: Lower edge of the length group.}
      - {name: own, description: "The stock's fish, weighted by stratum."}
      - {name: mixed, description: "Fish of both species, weighted by stratum."}
      - {name: sampling_unit, description: "The trip, tow or other independent source of error."}
      - {name: frame_id, description: The survey frame.}
