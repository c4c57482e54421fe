/*---
description: One row per airline of the first leg, over `trimmed_fares`.
tags: [baseline]
columns:
  avg_fare: The plain mean of the total fare, in dollars.
audits:
  not_null: [avg_fare]
  unique: [airline]
  checks:
    fare_is_positive: { sql: avg_fare > 0, severity: warn }
---*/
select
  airline,
  count(*) as offers,
  double(avg(total_fare)) as avg_fare
from expedia.trimmed_fares
group by all
