models:
  - name: port_and_sea_lengths
    description: "One row per stock, year, period, region and length, where landed fish were measured both in port and at sea."
    columns:
      - {name: stock, description: "The stock's id."}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: period, description: "Quarter, half or whole year."}
      - {name: region, description: "Group of areas."}
      - {name: length_cm, description: "The lower edge of the length class."}
      - {name: port_share, description: "Its share of the fish measured in port."}
      - {name: sea_share, description: "Its share of the kept fish measured at sea."}
