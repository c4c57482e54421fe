/*---
description: One row per carrier code, over `scheduled_flights`.
tags: [baseline]
columns:
  carrier_name: Its name in the last year that it appears, or the code where `lookup.carriers` does not have it.
  rate: The share of flights that were cancelled.
audits:
  not_null: [rate]
  unique: [carrier]
  checks:
    is_a_share: rate between 0 and 1
---*/
with totals as (
  select carrier, year(max(flight_date)) as year, count(*) as flights, count_if(cancelled) as cancellations
  from ontime.scheduled_flights
  group by carrier
)

select carrier, coalesce(carriers.name, carrier) as carrier_name, flights, cancellations, cancellations / flights as rate
from totals
left join lookup.carriers on carriers.code = carrier and year between carriers.first_year and carriers.last_year
