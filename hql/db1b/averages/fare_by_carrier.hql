/*---
description: One row per reporting carrier, over `southern_mid_range`. Carriers fly different routes, so compare them in `like_for_like`.
tags: [baseline]
columns:
  avg_fare: The plain mean over markets, in dollars.
  weighted_fare: The mean over passengers, in dollars.
audits:
  not_null: [avg_fare]
  unique: [reporting_carrier]
  checks:
    has_a_passenger_per_market: { sql: passengers >= markets, severity: warn }
---*/
select
  reporting_carrier,
  carrier_name,
  count(*) as markets,
  sum(passengers) as passengers,
  double(avg(fare)) as avg_fare,
  double(try_divide(sum(fare * passengers), sum(passengers))) as weighted_fare
from db1b.southern_mid_range
left join db1b.carrier_names on carrier = reporting_carrier
group by reporting_carrier, carrier_name
