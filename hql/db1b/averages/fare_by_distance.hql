/*---
description: One row per band of 500 miles, over `southern_mid_range`.
tags: [baseline]
columns:
  avg_fare: The plain mean over markets, in dollars.
  weighted_fare: The mean over passengers, in dollars.
audits:
  not_null: [avg_fare]
  unique: [distance_group]
  checks:
    has_a_passenger_per_market: { sql: passengers >= markets, severity: warn }
---*/
select
  distance_group,
  count(*) as markets,
  sum(passengers) as passengers,
  double(avg(fare)) as avg_fare,
  double(try_divide(sum(fare * passengers), sum(passengers))) as weighted_fare
from db1b.southern_mid_range
group by distance_group
