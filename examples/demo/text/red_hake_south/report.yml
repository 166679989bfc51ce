authors:
  - {name: codend developers, affiliation: The codend project}
date: December 2026
series: codend example report 1
draft: "DRAFT: an example, not for management."

terms_of_reference:
  - text: Present the catch from all sources, and say how far it can be trusted.
    answered_in: [catch, table.catch_since_2005]
  - text: Present the survey indices that the assessment uses.
    answered_in: surveys
  - text: Describe the stock and the area that it occupies.
    answered_in: [introduction, figure.map]
  - text: Estimate reference points, and find the stock's status against them.
    answered_in: [model, reference_points, status]
  - text: Project the stock for three years, and derive an acceptable biological catch.
    answered_in: projections
  - text: Compare the findings with those published in 2011, and recommend research.
    answered_in: [comparison, research]

chapters:
  comparison: {title: Comparison with the published assessment, after: status}

appendices:
  notation: Notation

tables:
  catch_since_2005:
    results: catch_by_component
    caption: Catch by component in the last five years.
    where: {year: 2005-2009}
    columns: {year: Year, catch_mt: (mt)}
    across: component
    decimals: {catch_mt: 0}

captions:
  figure.indices_1: The NEFSC fall and spring survey indices, in the units of the *Albatross IV*.

leave_out: [table.ofl_distribution]
