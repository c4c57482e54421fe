/*---
description: One row per weekday of the flight (1 is Monday), over `trimmed_fares`.
tags: [baseline]
columns:
  avg_fare: The plain mean of the total fare, in dollars.
audits:
  not_null: [avg_fare]
  unique: [weekday]
  checks:
    is_a_weekday: weekday between 1 and 7
---*/
select
  weekday(flight_date) + 1 as weekday,
  date_format(flight_date, 'EEEE') as weekday_name,
  count(*) as offers,
  double(avg(total_fare)) as avg_fare
from expedia.trimmed_fares
group by all
