/*---
description: >-
  What a move costs. One row per route, selling carrier, month of flight and non-stop or not, without fares under
  `min_fare`.
tags: [relocation]
columns:
  passengers: In the 40% sample. Never add them to those of `db1b`, which is a 10% sample.
  estimated_passengers: Scaled to all tickets. The like figure in `db1b` is ten times its `passengers`.
  weighted_fare: The mean one-way fare over passengers, in dollars.
  is_thin: Fewer markets than `min_markets` stand behind it.
audits:
  not_null: [carrier, stops, weighted_fare]
  unique: [[origin, dest, dest_state, carrier, year, month, stops]]
---*/
select
  origin,
  dest,
  dest_state,
  coalesce(selling_carrier, 'unknown') as carrier,
  year,
  quarter,
  month,
  case when is_non_stop then 'non-stop' when not is_non_stop then 'connecting' else 'unknown' end as stops,
  count(*) as markets,
  sum(passengers) as passengers,
  double(sum(passengers) * 2.5) as estimated_passengers,
  sum(fare * passengers) / sum(passengers) as weighted_fare,
  count(*) < ${min_markets} as is_thin
from db1c.southern_states
where fare >= ${min_fare} and passengers > 0
group by all
