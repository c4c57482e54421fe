description: Whether the mean mid-range fare differs by quarter. One row.
tags: [baseline]
table: db1b.southern_mid_range
factor: quarter
response: fare
audits:
  not_null: [f, p]
  checks:
    p_is_a_probability: p between 0 and 1
