description: Whether the mean mid-range fare differs when the ticketing carrier changes on the way. One row.
tags: [baseline]
table: db1b.southern_mid_range
factor: carrier_change
response: fare
audits:
  not_null: [f, p]
  checks:
    p_is_a_probability: p between 0 and 1
