/*---
description: >-
  One row per route, selling carrier, quarter and non-stop or not, over `relocation_fares`. These sums are all that the
  answers need, so the markets are read once.
tags: [relocation]
columns:
  city_pair: The two airports in alphabetical order, the same for both directions.
  carrier: The selling carrier, or `unknown`.
  stops: "`non-stop`, `connecting` or `unknown`."
  weighted_fare: The mean over passengers, in dollars.
  squared_error: The sum over passengers of the squared distance from that mean.
  squared_passengers: The sum over markets, which says how unequal the weights are.
audits:
  not_null: [carrier, stops, weighted_fare]
  unique: [[origin, dest, dest_state, carrier, quarter, stops]]
  checks:
    error_is_not_negative: squared_error >= 0
---*/
with sums as (
  select
    origin,
    dest,
    dest_state,
    coalesce(selling_carrier, 'unknown') as carrier,
    quarter,
    is_non_stop,
    max(origin_state) as origin_state,
    count(*) as markets,
    sum(passengers) as passengers,
    sum(pow(passengers, 2)) as squared_passengers,
    sum(double(fare) * passengers) as spend,
    sum(pow(fare, 2) * passengers) as squared_spend,
    min(fare) < max(fare) as varies
  from db1b.relocation_fares
  group by all
)

select
  origin,
  origin_state,
  dest,
  dest_state,
  concat(least(origin, dest), '-', greatest(origin, dest)) as city_pair,
  carrier,
  quarter,
  is_non_stop,
  case when is_non_stop then 'non-stop' when not is_non_stop then 'connecting' else 'unknown' end as stops,
  markets,
  passengers,
  squared_passengers,
  spend / passengers as weighted_fare,
  if(varies, greatest(squared_spend - spend * spend / passengers, 0), 0) as squared_error
from sums
