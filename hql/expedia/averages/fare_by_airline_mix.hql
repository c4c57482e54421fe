/*---
description: One row per sequence of the legs' airlines, over `clean_fares`.
tags: [baseline]
columns:
  avg_fare: The plain mean of the total fare, in dollars.
audits:
  not_null: [avg_fare]
  unique: [airline_mix]
  checks:
    fare_is_positive: { sql: avg_fare > 0, severity: warn }
---*/
select
  array_join(segments_airline_name, ' + ') as airline_mix,
  count(*) as offers,
  double(avg(total_fare)) as avg_fare
from expedia.clean_fares
group by all
