/*---
description: One row for each of the ten carriers with the most scheduled flights.
tags: [baseline]
audits:
  not_null: [carrier, carrier_name]
  unique: [carrier]
---*/
select carrier, carrier_name, flights, cancellations, rate
from ontime.cancellations_by_carrier
where carrier is not null
order by flights desc, carrier
limit 10
