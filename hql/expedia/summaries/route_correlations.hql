/*---
description: Whether a longer way round costs more. One row per route of `busy_route_fares`.
tags: [baseline]
columns:
  correlation: Pearson's, between distance and total fare. NULL where either is constant.
  measured_correlation: The same without the distances that were filled in, which are not the route's own.
audits:
  unique: [[starting_airport, destination_airport]]
  checks:
    is_a_correlation: abs(correlation) <= 1.000001 and abs(measured_correlation) <= 1.000001
---*/
with offers as (
  select
    starting_airport,
    destination_airport,
    double(total_fare) as fare,
    total_travel_distance as miles,
    if(is_distance_filled, null, fare) as measured_fare,
    if(is_distance_filled, null, miles) as measured_miles
  from expedia.busy_route_fares
)

-- Rounding can give a constant column a tiny variance, and so a correlation that means nothing.
-- In ANSI mode `corr` would fail on such a column, even inside the `if`.
select
  starting_airport,
  destination_airport,
  count(*) as offers,
  if(
    min(miles) < max(miles) and min(fare) < max(fare),
    try_divide(regr_sxy(miles, fare), sqrt(regr_sxx(miles, fare) * regr_syy(miles, fare))),
    null
  ) as correlation,
  if(
    min(measured_miles) < max(measured_miles) and min(measured_fare) < max(measured_fare),
    try_divide(
      regr_sxy(measured_miles, measured_fare),
      sqrt(regr_sxx(measured_miles, measured_fare) * regr_syy(measured_miles, measured_fare))
    ),
    null
  ) as measured_correlation
from offers
group by starting_airport, destination_airport
