/*---
description: One row per market of `southern_mid_range` on the four reporting carriers with the most markets.
audits:
  not_null: [reporting_carrier, fare]
---*/
with top_carriers as (
  select reporting_carrier
  from db1b.southern_mid_range
  where reporting_carrier is not null
  group by reporting_carrier
  order by count(*) desc, reporting_carrier
  limit 4
)

select reporting_carrier, passengers, fare
from db1b.southern_mid_range
left semi join top_carriers using (reporting_carrier)
