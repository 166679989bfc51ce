models:
  - name: int_depth_curves
    description: "One row per stock with a depth split, area and month that a curve serves."
    columns:
      - {name: stock, description: "The stock's id."}
      - {name: area, description: "Statistical area."}
      - {name: month, description: "Month; 0 if unknown."}
      - {name: curve_number, description: "Numbers the stock's curves. Curve 0 serves what no other does."}
      - {name: curve, description: "The curve's name; null for curve 0."}
      - {name: intercept, description: "The logit of the stock's share at a depth of 0."}
      - {name: slope, description: "Its change per metre."}
      - {name: intercept_se, description: "The standard error of the intercept."}
      - {name: slope_se, description: "That of the slope."}
      - {name: correlation, description: "The correlation of the two."}
      - {name: rival_curve, description: "Another named curve that serves the same area and month, if any."}
