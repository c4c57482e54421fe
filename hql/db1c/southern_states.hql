/*---
description: One row per market that ends in one of the `destination_states`.
tags: [relocation]
columns:
  year: With `quarter` and `month`, when it was to fly. When it was reported, where the file does not say.
  passengers: In the sample, which is 40% of all tickets.
  selling_carrier: The marketing carrier; where there were several, the first of them.
  is_non_stop: As BTS flags it, or else whether the market has one coupon.
audits:
  - not_null: [year, quarter, month, origin, dest, dest_state, passengers, fare]
  - { severity: warn, min_rows: 1 }
---*/
with dated as (
  select *, flight_year is not null and flight_month between 1 and 12 as has_flight_month
  from db1c.market
)

select
  itin_id,
  mkt_id,
  if(has_flight_month, flight_year, report_year) as year,
  int((if(has_flight_month, flight_month, report_month) + 2) div 3) as quarter,
  if(has_flight_month, flight_month, report_month) as month,
  origin,
  dest,
  coalesce(states.name, dest_state) as dest_state,
  reporting_carrier,
  -- BTS writes 99 for a ticket of several carriers, and -- for a stretch over land.
  coalesce(
    if(marketing_carrier in ('99', '--', ''), null, marketing_carrier),
    get(array_except(split(carrier_group, ':'), array('99', '--', '')), 0),
    issuing_carrier,
    reporting_carrier
  ) as selling_carrier,
  carrier_change,
  coalesce(nonstop, market_coupons = 1) as is_non_stop,
  purchase_window,
  distance_group,
  miles_flown,
  passengers,
  fare
from dated
left join lookup.states on states.code = dated.dest_state
where coalesce(states.name, dest_state) in (${destination_states})
