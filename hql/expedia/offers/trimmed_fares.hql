/*---
description: >-
  One row per offer that is distinct in these columns, without fares over 3 standard deviations from the mean. A missing
  distance drops no row.
tags: [baseline]
columns:
  total_travel_distance: Miles. The mean of the others where it was missing.
  first_departure_time: Of the first leg, with its UTC offset. So is `first_arrival_time`.
audits:
  - not_null: [search_date, flight_date, starting_airport, destination_airport, total_fare]
  - severity: warn
    checks: { distance_is_positive: total_travel_distance > 0 }
---*/
with overall as (
  select
    avg(double(total_fare)) as mean_fare,
    if(min(total_fare) < max(total_fare), stddev_samp(total_fare), null) as fare_stddev,
    avg(double(total_travel_distance)) as mean_distance
  from expedia.fares
),

kept as (
  select
    search_date,
    flight_date,
    starting_airport,
    destination_airport,
    is_basic_economy,
    is_refundable,
    is_non_stop,
    base_fare,
    total_fare,
    seats_remaining,
    coalesce(total_travel_distance, mean_distance) as total_travel_distance,
    segments_distance,
    segments_departure_time_raw[0] as first_departure_time,
    segments_arrival_time_raw[0] as first_arrival_time,
    cabin,
    airline,
    legs
  from expedia.fares
  cross join overall
  where fare_stddev is null or abs(total_fare - mean_fare) <= 3 * fare_stddev
)

-- The number of legs comes along for `fare_by_stops`, and has no say in what is a duplicate.
select
  search_date, flight_date, starting_airport, destination_airport, is_basic_economy, is_refundable, is_non_stop,
  base_fare, total_fare, seats_remaining, total_travel_distance, segments_distance, first_departure_time,
  first_arrival_time, cabin, airline, min(legs) as legs
from kept
group by all
