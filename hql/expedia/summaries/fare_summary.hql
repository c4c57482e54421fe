/*---
description: >-
  The total fare in dollars, with and without outliers. One row for each of `clean_fares`, `trimmed_fares` and
  `busy_route_fares`.
tags: [baseline]
columns:
  stddev: The sample standard deviation.
  median: Like the other quartiles, exact and interpolated between neighbours.
  lower_fence: With `upper_fence`, 1.5 interquartile ranges beyond the quartiles.
  outliers: The offers outside the fences. The `inner_` columns describe the rest.
audits:
  unique: [table_name]
  checks:
    quartiles_are_in_order: minimum <= q1 and q1 <= median and median <= q3 and q3 <= maximum
    every_offer_is_in_or_out: inner_offers + outliers = offers
    inner_fares_are_within_the_fences: lower_fence <= inner_minimum and inner_maximum <= upper_fence
---*/
with fares as (
  select 'clean_fares' as table_name, total_fare from expedia.clean_fares
  union all
  select 'trimmed_fares', total_fare from expedia.trimmed_fares
  union all
  select 'busy_route_fares', total_fare from expedia.busy_route_fares
),

counted as (
  -- Counting equal fares first leaves the exact percentile a few thousand values to hold.
  select table_name, double(total_fare) as fare, count(*) as n from fares group by all
),

fenced as (
  select
    *,
    quartiles[0] - 1.5 * (quartiles[2] - quartiles[0]) as lower_fence,
    quartiles[2] + 1.5 * (quartiles[2] - quartiles[0]) as upper_fence,
    if(fare between lower_fence and upper_fence, n, 0) as inner_n
  from (
    select *, percentile(fare, array(0.25, 0.5, 0.75), n) over (partition by table_name) as quartiles from counted
  )
),

centred as (
  select
    *,
    sum(fare * n) over whole / sum(n) over whole as mean,
    sum(fare * inner_n) over whole / sum(inner_n) over whole as inner_mean
  from fenced
  window whole as (partition by table_name)
)

select
  table_name,
  sum(n) as offers,
  min(mean) as mean,
  sqrt(try_divide(sum(n * pow(fare - mean, 2)), sum(n) - 1)) as stddev,
  min(fare) as minimum,
  min(quartiles[0]) as q1,
  min(quartiles[1]) as median,
  min(quartiles[2]) as q3,
  max(fare) as maximum,
  min(lower_fence) as lower_fence,
  min(upper_fence) as upper_fence,
  sum(n - inner_n) as outliers,
  sum(inner_n) as inner_offers,
  min(inner_mean) as inner_mean,
  sqrt(try_divide(sum(inner_n * pow(fare - inner_mean, 2)), sum(inner_n) - 1)) as inner_stddev,
  min(if(inner_n > 0, fare, null)) as inner_minimum,
  percentile(fare, 0.25, inner_n) as inner_q1,
  percentile(fare, 0.5, inner_n) as inner_median,
  percentile(fare, 0.75, inner_n) as inner_q3,
  max(if(inner_n > 0, fare, null)) as inner_maximum
from centred
group by table_name
