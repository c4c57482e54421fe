/*---
description: One row per number of stops, over `trimmed_fares`.
tags: [baseline]
columns:
  avg_fare: The plain mean of the total fare, in dollars.
audits:
  not_null: [avg_fare]
  unique: [stops]
  checks:
    stops_are_not_negative: stops >= 0
---*/
select
  legs - 1 as stops,
  count(*) as offers,
  double(avg(total_fare)) as avg_fare
from expedia.trimmed_fares
group by all
