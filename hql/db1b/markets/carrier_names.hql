/*---
description: One row per carrier code in `southern_states`, with its name in the last year that it appears.
columns:
  carrier_name: The code itself, where `lookup.carriers` does not have it.
audits:
  not_null: [carrier, carrier_name]
  unique: [carrier]
---*/
with seen as (
  select carrier, max(year) as year
  from db1b.southern_states
  lateral view explode(array(reporting_carrier, selling_carrier)) as carrier
  where carrier is not null
  group by carrier
)

select seen.carrier, coalesce(carriers.name, seen.carrier) as carrier_name
from seen
left join lookup.carriers
  on carriers.code = seen.carrier and seen.year between carriers.first_year and carriers.last_year
