models:
  - name: port_and_sea
    description: "One row per stock, year, period and region with landed fish measured both in port and at sea."
    columns:
      - {name: stock, description: "The stock's id."}
      - {name: year, description: "The stock's year, calendar or fishing."}
      - {name: period, description: "Quarter, half or whole year."}
      - {name: region, description: "Group of areas."}
      - {name: port_samples, description: "Samples taken in port."}
      - {name: sea_samples, description: "Samples of kept fish taken at sea."}
      - {name: port_fish, description: "Fish measured in port."}
      - {name: sea_fish, description: "Kept fish measured at sea."}
      - {name: port_mean_cm, description: "Mean length in port."}
      - {name: sea_mean_cm, description: "Mean length at sea."}
      - {name: difference_cm, description: "The mean at sea less that in port."}
      - {name: difference_cm_se, description: "Its standard error; null if either place has one sample."}
      - {name: largest_gap, description: "The largest difference between the two cumulative shares at length."}
