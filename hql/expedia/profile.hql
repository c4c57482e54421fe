/*---
description: One row per column of `itineraries`, over every offer that was loaded.
columns:
  distinct_values: Exact. NULL is not a value.
  minimum: As text. Numbers are compared as numbers, and a flag counts as 0 or 1.
  stddev: The sample standard deviation. Like the mean, only for numbers and flags.
audits:
  not_null: [column_name, nulls, distinct_values]
  unique: [column_name]
  checks:
    counts_add_up: nulls + distinct_values <= row_count
    only_an_empty_column_has_no_minimum: (minimum is null) = (nulls = row_count)
---*/
with value_counts as (
  select column_name, text, number, count(*) as n
  from expedia.itineraries
  lateral view stack(
    27,
    'leg_id', leg_id, null,
    'search_date', string(search_date), null,
    'flight_date', string(flight_date), null,
    'starting_airport', starting_airport, null,
    'destination_airport', destination_airport, null,
    'fare_basis_code', fare_basis_code, null,
    'travel_duration', null, double(travel_duration),
    'elapsed_days', null, double(elapsed_days),
    'is_basic_economy', null, double(is_basic_economy),
    'is_refundable', null, double(is_refundable),
    'is_non_stop', null, double(is_non_stop),
    'base_fare', null, double(base_fare),
    'total_fare', null, double(total_fare),
    'seats_remaining', null, double(seats_remaining),
    'total_travel_distance', null, double(total_travel_distance),
    'segments_departure_time_epoch_seconds', segments_departure_time_epoch_seconds, null,
    'segments_departure_time_raw', segments_departure_time_raw, null,
    'segments_arrival_time_epoch_seconds', segments_arrival_time_epoch_seconds, null,
    'segments_arrival_time_raw', segments_arrival_time_raw, null,
    'segments_arrival_airport_code', segments_arrival_airport_code, null,
    'segments_departure_airport_code', segments_departure_airport_code, null,
    'segments_airline_name', segments_airline_name, null,
    'segments_airline_code', segments_airline_code, null,
    'segments_equipment_description', segments_equipment_description, null,
    'segments_duration_in_seconds', segments_duration_in_seconds, null,
    'segments_distance', segments_distance, null,
    'segments_cabin_code', segments_cabin_code, null
  ) as column_name, text, number
  group by column_name, text, number
),

-- Values that occur equally often weigh the same, so Spark's own stable variance serves for each such band.
bands as (
  select
    column_name,
    sum(n) as row_count,
    count_if(text is not null or number is not null) as distinct_values,
    n * count_if(text is null and number is null) as nulls,
    n * count(number) as numbers,
    min(text) as first_text,
    max(text) as last_text,
    min(number) as smallest,
    max(number) as largest,
    avg(number) as band_mean,
    var_pop(number) as band_variance
  from value_counts
  group by column_name, n
),

centred as (
  select *, try_divide(sum(numbers * band_mean) over whole, sum(numbers) over whole) as mean
  from bands
  window whole as (partition by column_name)
)

select
  column_name,
  sum(row_count) as row_count,
  sum(nulls) as nulls,
  sum(distinct_values) as distinct_values,
  coalesce(min(first_text), format_number(min(smallest), '0.######')) as minimum,
  coalesce(max(last_text), format_number(max(largest), '0.######')) as maximum,
  min(mean) as mean,
  sqrt(try_divide(sum(numbers * (band_variance + pow(band_mean - mean, 2))), sum(numbers) - 1)) as stddev
from centred
group by column_name
