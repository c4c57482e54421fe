/*---
description: One row per month of the flight, over `trimmed_fares`.
tags: [baseline]
columns:
  avg_fare: The plain mean of the total fare, in dollars.
audits:
  not_null: [avg_fare]
  unique: [month]
  checks:
    is_a_month: month between 1 and 12
---*/
select
  month(flight_date) as month,
  count(*) as offers,
  double(avg(total_fare)) as avg_fare
from expedia.trimmed_fares
group by all
