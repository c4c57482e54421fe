/*---
description: One row per flight that was not diverted, with only what is known before departure, and whether it was cancelled.
incremental: true
columns:
  crs_dep_time: Scheduled local time as BTS writes it, so 619 is 06:19.
  weekday: 1 is Monday and 7 is Sunday.
  cancellation_code: Known only afterwards, so no model may have it as a feature.
audits:
  - not_null: [flight_date, origin, dest, cancelled]
  - severity: warn
    min_rows: 1
    accepted_values: { cancellation_code: [A, B, C, D] }
    checks:
      only_a_cancellation_has_a_code: cancelled or cancellation_code is null
      distance_is_not_negative: distance >= 0
---*/
select
  flight_date,
  carrier,
  flight_number,
  origin,
  dest,
  crs_dep_time,
  crs_arr_time,
  crs_elapsed_time,
  distance,
  weekday(flight_date) + 1 as weekday,
  month(flight_date) as month,
  cancelled,
  cancellation_code
from ontime.flights
where diverted is not true
