/*---
description: One row per flight (`leg_id`) at its latest search, on the busier half of the routes by offers.
tags: [baseline]
columns:
  total_travel_distance: Miles. The mean of the others where it was missing.
audits:
  not_null: [starting_airport, destination_airport, total_fare]
  unique: [leg_id]
---*/
with routes as (
  select
    starting_airport,
    destination_airport,
    row_number() over (order by count(*) desc, starting_airport, destination_airport) as place,
    count(*) over () as routes
  from expedia.fares
  group by starting_airport, destination_airport
),

offers as (
  -- The hash settles ties the same way on every run, and stands in for a missing leg_id.
  select /*+ broadcast(busy) */ *, xxhash64(*) as row_hash
  from expedia.fares
  left semi join (select * from routes where place <= ceil(routes / 2)) as busy
    using (starting_airport, destination_airport)
),

latest as (
  select *
  from (
    select
      *,
      row_number() over (
        partition by coalesce(leg_id, string(row_hash))
        order by search_date desc, total_fare, row_hash
      ) as recency
    from offers
  )
  where recency = 1
),

fills as (
  select avg(double(total_travel_distance)) as mean_distance from latest
)

select
  leg_id, search_date, flight_date, starting_airport, destination_airport, fare_basis_code, duration_minutes,
  elapsed_days, is_basic_economy, is_refundable, is_non_stop, base_fare, total_fare, seats_remaining,
  segments_departure_time_epoch_seconds, segments_departure_time_raw, segments_arrival_time_epoch_seconds,
  segments_arrival_time_raw, segments_arrival_airport_code, segments_departure_airport_code, segments_airline_name,
  segments_airline_code, segments_equipment_description, segments_duration_in_seconds, segments_distance,
  segments_cabin_code, legs, airline, airline_code, cabin, departure_time, arrival_time, days_until_flight,
  search_year_month, search_weekday, is_search_weekend, flight_year_month, flight_month, flight_weekday,
  is_flight_weekend, season, is_peak_season, is_holiday, is_overnight, booking_proximity, seat_availability,
  equipment,
  coalesce(total_travel_distance, mean_distance) as total_travel_distance,
  total_travel_distance is null and mean_distance is not null as is_distance_filled
from latest
cross join fills
