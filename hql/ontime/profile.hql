/*---
description: One row per column of `flights`, over every flight that was loaded.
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
  from ontime.flights
  lateral view stack(
    28,
    'flight_date', string(flight_date), null,
    'carrier', carrier, null,
    'flight_number', null, double(flight_number),
    'origin', origin, null,
    'dest', dest, null,
    'crs_dep_time', null, double(crs_dep_time),
    'dep_time', null, double(dep_time),
    'dep_delay', null, double(dep_delay),
    'taxi_out', null, double(taxi_out),
    'wheels_off', null, double(wheels_off),
    'wheels_on', null, double(wheels_on),
    'taxi_in', null, double(taxi_in),
    'crs_arr_time', null, double(crs_arr_time),
    'arr_time', null, double(arr_time),
    'arr_delay', null, double(arr_delay),
    'cancelled', null, double(cancelled),
    'cancellation_code', cancellation_code, null,
    'diverted', null, double(diverted),
    'crs_elapsed_time', null, double(crs_elapsed_time),
    'actual_elapsed_time', null, double(actual_elapsed_time),
    'air_time', null, double(air_time),
    'distance', null, double(distance),
    'carrier_delay', null, double(carrier_delay),
    'weather_delay', null, double(weather_delay),
    'nas_delay', null, double(nas_delay),
    'security_delay', null, double(security_delay),
    'late_aircraft_delay', null, double(late_aircraft_delay),
    'month', string(month), null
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
