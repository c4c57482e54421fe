/*---
description: One row per distinct offer of `fares`, with a missing distance or equipment filled in and flagged.
tags: [baseline]
columns:
  total_travel_distance: Miles. The mean of the others where it was missing.
  equipment: Of the first leg. The commonest where it was missing.
audits:
  - not_null: [total_fare, is_distance_filled, is_equipment_filled]
    checks:
      a_filled_distance_is_there: not is_distance_filled or total_travel_distance is not null
      filled_equipment_is_there: not is_equipment_filled or equipment is not null
---*/
with offers as (
  select distinct * from expedia.fares
),

by_equipment as (
  select equipment, count(*) as offers, sum(total_travel_distance) as miles, count(total_travel_distance) as measured
  from offers
  group by equipment
),

fills as (
  select
    try_divide(double(sum(miles)), sum(measured)) as mean_distance,
    -- mode() breaks a tie by chance; this takes the first name.
    min_by(equipment, struct(equipment is null, -offers, equipment)) as commonest_equipment
  from by_equipment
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
  coalesce(total_travel_distance, mean_distance) as total_travel_distance,
  total_travel_distance is null and mean_distance is not null as is_distance_filled,
  coalesce(equipment, commonest_equipment) as equipment,
  equipment is null and commonest_equipment is not null as is_equipment_filled
from offers
cross join fills
