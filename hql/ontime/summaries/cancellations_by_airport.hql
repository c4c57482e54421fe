/*---
description: One row per airport of departure, over `scheduled_flights`.
tags: [baseline]
columns:
  rate: The share of flights that were cancelled.
audits:
  not_null: [airport, rate]
  unique: [airport]
  checks:
    is_a_share: rate between 0 and 1
---*/
select origin as airport, count(*) as flights, count_if(cancelled) as cancellations, avg(int(cancelled)) as rate
from ontime.scheduled_flights
group by all
