description: Whether the mean mid-range fare differs among the four largest reporting carriers. One row.
tags: [baseline]
table: db1b.top_carrier_markets
factor: reporting_carrier
response: fare
audits:
  not_null: [f, p]
  checks:
    p_is_a_probability: p between 0 and 1
