/*---
description: One row for the cancelled flights and one for the flown, over `scheduled_flights`.
tags: [baseline]
columns:
  share: Of all flights. The flown share is the accuracy of a model that never predicts a cancellation.
audits:
  - not_null: [cancelled]
    unique: [cancelled]
  - severity: warn
    checks: { most_flights_fly: not cancelled or share < 0.5 }
---*/
select
  cancelled,
  if(cancelled, 'cancelled', 'flown') as outcome,
  count(*) as flights,
  count(*) / sum(count(*)) over () as share
from ontime.scheduled_flights
group by cancelled
