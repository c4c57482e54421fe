/*---
description: One row per offer of the source, with its legs as arrays and the calendar worked out.
incremental: true
columns:
  segments_distance: Miles. Like every `segments_` column, one item per leg, and NULL for an item that is missing.
  airline: Of the first leg, by name. So are `airline_code`, `cabin` and `equipment`.
  departure_time: Local `HH:mm` at which the first leg leaves.
  arrival_time: Local `HH:mm` at which the last leg lands.
  flight_weekday: 1 is Monday and 7 is Sunday.
  season: Of the flight. Winter is December to February.
  is_peak_season: The flight is in June, July or August.
  is_holiday: The flight is on a US federal holiday, or on the weekday on which one is observed.
  is_overnight: It leaves from 18:00 and lands by 06:00, in local times.
  seat_availability: "`none` (0), `low` (1 to 3), `medium` (4 to 6) or `high` (7 or more)."
audits:
  - not_null: [search_date, flight_date, starting_airport, destination_airport, total_fare]
  - severity: warn
    checks:
      fare_is_positive: total_fare > 0
      base_fare_is_part_of_the_total: base_fare <= total_fare
      searched_before_the_flight: days_until_flight >= 0
      non_stop_has_one_leg: not is_non_stop or legs = 1
      lists_have_an_item_per_leg: array_size(segments_arrival_airport_code) = legs
---*/
with offers as (
  select
    leg_id,
    search_date,
    flight_date,
    starting_airport,
    destination_airport,
    fare_basis_code,
    travel_duration as duration_minutes,
    elapsed_days,
    is_basic_economy,
    is_refundable,
    is_non_stop,
    base_fare,
    total_fare,
    seats_remaining,
    total_travel_distance,
    -- An item may be `None`, or `947.0` from a tool that saved it as a float. In ANSI mode `cast` fails on both.
    transform(
      split(segments_departure_time_epoch_seconds, '\\|\\|'),
      item -> try_cast(regexp_replace(item, '\\.\\d*$', '') as bigint)
    ) as segments_departure_time_epoch_seconds,
    split(segments_departure_time_raw, '\\|\\|') as segments_departure_time_raw,
    transform(
      split(segments_arrival_time_epoch_seconds, '\\|\\|'),
      item -> try_cast(regexp_replace(item, '\\.\\d*$', '') as bigint)
    ) as segments_arrival_time_epoch_seconds,
    split(segments_arrival_time_raw, '\\|\\|') as segments_arrival_time_raw,
    split(segments_arrival_airport_code, '\\|\\|') as segments_arrival_airport_code,
    split(segments_departure_airport_code, '\\|\\|') as segments_departure_airport_code,
    split(segments_airline_name, '\\|\\|') as segments_airline_name,
    split(segments_airline_code, '\\|\\|') as segments_airline_code,
    transform(split(segments_equipment_description, '\\|\\|'), item -> if(item = '', null, item))
      as segments_equipment_description,
    transform(
      split(segments_duration_in_seconds, '\\|\\|'),
      item -> try_cast(regexp_replace(item, '\\.\\d*$', '') as int)
    ) as segments_duration_in_seconds,
    transform(
      split(segments_distance, '\\|\\|'),
      item -> try_cast(regexp_replace(item, '\\.\\d*$', '') as int)
    ) as segments_distance,
    split(segments_cabin_code, '\\|\\|') as segments_cabin_code
  from expedia.itineraries
),

described as (
  select
    *,
    coalesce(
      array_size(segments_airline_name),
      array_size(segments_departure_airport_code),
      array_size(segments_departure_time_raw),
      array_size(segments_cabin_code),
      if(is_non_stop, 1, null)
    ) as legs,
    segments_airline_name[0] as airline,
    segments_airline_code[0] as airline_code,
    segments_cabin_code[0] as cabin,
    segments_equipment_description[0] as equipment,
    -- The text is in the airport's own time. A cast to a timestamp would move it to UTC.
    substr(segments_departure_time_raw[0], 12, 5) as departure_time,
    substr(element_at(segments_arrival_time_raw, -1), 12, 5) as arrival_time,
    datediff(flight_date, search_date) as days_until_flight,
    substr(string(search_date), 1, 7) as search_year_month,
    weekday(search_date) + 1 as search_weekday,
    weekday(search_date) >= 5 as is_search_weekend,
    substr(string(flight_date), 1, 7) as flight_year_month,
    month(flight_date) as flight_month,
    weekday(flight_date) + 1 as flight_weekday,
    weekday(flight_date) >= 5 as is_flight_weekend
  from offers
)

select
  *,
  case
    when flight_month in (12, 1, 2) then 'winter'
    when flight_month <= 5 then 'spring'
    when flight_month <= 8 then 'summer'
    else 'autumn'
  end as season,
  flight_month between 6 and 8 as is_peak_season,
  -- A fixed holiday on a Saturday is observed on the Friday before, and one on a Sunday on the Monday after.
  exists(
    array(flight_date, flight_date + case flight_weekday when 5 then 1 when 1 then -1 else 0 end),
    d -> month(d) * 100 + day(d) in (101, 704, 1111, 1225) or (month(d) = 6 and day(d) = 19 and year(d) >= 2021)
  ) or case flight_month
    when 1 then flight_weekday = 1 and day(flight_date) between 15 and 21 and year(flight_date) >= 1986 -- King
    when 2 then flight_weekday = 1 and day(flight_date) between 15 and 21 -- Washington
    when 5 then flight_weekday = 1 and day(flight_date) >= 25 -- Memorial Day
    when 9 then flight_weekday = 1 and day(flight_date) <= 7 -- Labor Day
    when 10 then flight_weekday = 1 and day(flight_date) between 8 and 14 -- Columbus Day
    when 11 then flight_weekday = 4 and day(flight_date) between 22 and 28 -- Thanksgiving
    else false
  end as is_holiday,
  departure_time >= '18:00' and arrival_time <= '06:00' as is_overnight,
  case
    when days_until_flight <= 1 then 'up to 1 day'
    when days_until_flight <= 7 then 'up to 7 days'
    else 'over 7 days'
  end as booking_proximity,
  case
    when seats_remaining = 0 then 'none'
    when seats_remaining between 1 and 3 then 'low'
    when seats_remaining between 4 and 6 then 'medium'
    when seats_remaining >= 7 then 'high'
  end as seat_availability
from described
