/*---
description: One row per reporting carrier and quarter, over `southern_mid_range`.
tags: [baseline]
columns:
  avg_fare: The plain mean over markets, in dollars.
  weighted_fare: The mean over passengers, in dollars.
audits:
  not_null: [avg_fare]
  unique: [[reporting_carrier, quarter]]
  checks:
    has_a_passenger_per_market: { sql: passengers >= markets, severity: warn }
---*/
select
  reporting_carrier,
  carrier_name,
  quarter,
  count(*) as markets,
  sum(passengers) as passengers,
  double(avg(fare)) as avg_fare,
  double(try_divide(sum(fare * passengers), sum(passengers))) as weighted_fare
from db1b.southern_mid_range
left join db1b.carrier_names on carrier = reporting_carrier
group by reporting_carrier, carrier_name, quarter
