/*---
description: One row per month and carrier that had a flight in it. Diverted flights are left out, as in `scheduled_flights`.
partition: { by: month, every: month }
reads: { ontime.flights: -11..0 }
columns:
  rate: The share of the month's flights that were cancelled.
  flights_12m: In the twelve months that end with this one, as far as they are loaded.
  rate_12m: The share of those that were cancelled.
  month: The first day of the month.
audits:
  not_null: [rate, rate_12m]
  unique: [carrier]
  checks:
    is_a_share: rate between 0 and 1 and rate_12m between 0 and 1
    the_year_holds_the_month: flights <= flights_12m and cancellations <= cancellations_12m
---*/
with totals as (
  select
    carrier,
    count_if(month = ${month}) as flights,
    count_if(month = ${month} and cancelled) as cancellations,
    count(*) as flights_12m,
    count_if(cancelled) as cancellations_12m
  from ontime.flights
  where month between add_months(${month}, -11) and ${month} and diverted is not true
  group by carrier
)

select
  carrier,
  flights,
  cancellations,
  cancellations / flights as rate,
  flights_12m,
  cancellations_12m,
  cancellations_12m / flights_12m as rate_12m
from totals
where flights > 0
