/*---
description: One row per column of `bts_flight`, over every market that was loaded.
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
  from db1b.bts_flight
  lateral view stack(
    21,
    'itin_id', null, double(itin_id),
    'mkt_id', null, double(mkt_id),
    'market_coupons', null, double(market_coupons),
    'year', null, double(year),
    'quarter', null, double(quarter),
    'origin', origin, null,
    'origin_state', origin_state, null,
    'dest', dest, null,
    'dest_state', dest_state, null,
    'airport_group', airport_group, null,
    'carrier_change', null, double(carrier_change),
    'carrier_group', carrier_group, null,
    'reporting_carrier', reporting_carrier, null,
    'ticket_carrier', ticket_carrier, null,
    'bulk_fare', null, double(bulk_fare),
    'passengers', null, double(passengers),
    'fare', null, double(fare),
    'distance_group', null, double(distance_group),
    'miles_flown', null, double(miles_flown),
    'itin_geo_type', null, double(itin_geo_type),
    'mkt_geo_type', null, double(mkt_geo_type)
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
