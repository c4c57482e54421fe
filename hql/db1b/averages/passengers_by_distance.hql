/*---
description: One row per band of 500 miles, over `southern_states`.
tags: [baseline]
columns:
  distance_group: 1 is under 500 miles, 2 is 500 to 999, and so on.
  passengers: In the sample, which is a tenth of all tickets.
audits:
  not_null: [passengers]
  unique: [distance_group]
  checks:
    has_a_passenger_per_market: { sql: passengers >= markets, severity: warn }
---*/
select distance_group, count(*) as markets, sum(passengers) as passengers
from db1b.southern_states
group by distance_group
