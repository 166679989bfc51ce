"""What shared code needs to know to speak of a population model. The model's own folder declares it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ModelDescription:
    name: str  # that of the method. Its tables and exhibits start with it, and its template is <name>.html
    title: str  # as it reads in the middle of a sentence
    size_label: str = "Age (years)"  # what selectivity and compositions are by
    index_unit: str | None = None  # of the fitted series, if they are not the stock's indices in their units
    points_spread: str = "standard errors in brackets"  # what stands beside each of its reference points
    points_template: str = "model_points.html"  # the sentence on its reference points
