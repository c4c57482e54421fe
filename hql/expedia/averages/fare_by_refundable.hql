/*---
description: One row per kind of fare, refundable or not, over `trimmed_fares`.
tags: [baseline]
columns:
  avg_fare: The plain mean of the total fare, in dollars.
audits:
  not_null: [avg_fare]
  unique: [is_refundable]
  checks:
    fare_is_positive: { sql: avg_fare > 0, severity: warn }
---*/
select
  is_refundable,
  count(*) as offers,
  double(avg(total_fare)) as avg_fare
from expedia.trimmed_fares
group by all
