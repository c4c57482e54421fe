/*---
description: What a move costs. One row per origin, destination state, selling carrier, quarter and non-stop or not.
tags: [relocation]
columns:
  weighted_fare: The mean one-way fare over passengers, in dollars.
  lower: With `upper`, the 95% interval of that mean. NULL for a single market.
  is_thin: Fewer markets than `min_markets` stand behind it.
audits:
  not_null: [origin, dest_state, carrier, quarter, weighted_fare, is_thin]
  unique: [[origin, dest_state, carrier, quarter, is_non_stop]]
  checks:
    interval_holds_the_fare: lower <= weighted_fare and weighted_fare <= upper
    only_one_market_has_no_interval: (markets = 1) = (upper is null)
---*/
with cells as (
  select *, sum(weighted_fare * passengers) over choice / sum(passengers) over choice as mean
  from db1b.relocation_cells
  window choice as (partition by origin, dest_state, carrier, quarter, is_non_stop)
),

pooled as (
  select
    origin,
    dest_state,
    carrier,
    quarter,
    is_non_stop,
    max(origin_state) as origin_state,
    sum(markets) as markets,
    sum(passengers) as passengers,
    min(mean) as weighted_fare,
    sum(squared_error + passengers * pow(weighted_fare - mean, 2)) / sum(passengers) as variance,
    -- Kish's sample size: a market with 40 passengers is one observation, not 40.
    pow(sum(passengers), 2) / sum(squared_passengers) as effective_markets
  from cells
  group by origin, dest_state, carrier, quarter, is_non_stop
),

bounded as (
  select pooled.*, if(markets > 1, t * sqrt(variance / (effective_markets - 1)), null) as margin
  from pooled
  join lookup.student_t on df = least(greatest(round(effective_markets) - 1, 1), 1000)
)

select
  origin,
  origin_state,
  dest_state,
  carrier,
  coalesce(carrier_name, carrier) as carrier_name,
  quarter,
  is_non_stop,
  markets,
  passengers,
  weighted_fare,
  if(margin > weighted_fare, 0, weighted_fare - margin) as lower,
  weighted_fare + margin as upper,
  markets < ${min_markets} as is_thin
from bounded
left join db1b.carrier_names using (carrier)
