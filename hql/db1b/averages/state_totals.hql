/*---
description: One row per destination state, over `southern_states`.
tags: [baseline]
columns:
  avg_fare: The plain mean over markets, in dollars.
  weighted_fare: The mean over passengers, in dollars.
audits:
  not_null: [avg_fare]
  unique: [dest_state]
  checks:
    has_a_passenger_per_market: { sql: passengers >= markets, severity: warn }
---*/
select
  dest_state,
  count(*) as markets,
  sum(passengers) as passengers,
  double(avg(fare)) as avg_fare,
  double(try_divide(sum(fare * passengers), sum(passengers))) as weighted_fare
from db1b.southern_states
group by dest_state
