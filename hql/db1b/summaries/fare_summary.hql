/*---
description: The fare in dollars. One row for `southern_states` and one for `southern_mid_range`.
tags: [baseline]
columns:
  stddev: The sample standard deviation.
  median: Like the other quartiles, exact and interpolated between neighbours.
audits:
  unique: [table_name]
  checks:
    quartiles_are_in_order: minimum <= q1 and q1 <= median and median <= q3 and q3 <= maximum
---*/
with fares as (
  select 'southern_states' as table_name, double(fare) as fare from db1b.southern_states
  union all
  select 'southern_mid_range', double(fare) from db1b.southern_mid_range
),

counted as (
  -- Counting equal fares first leaves the exact percentile a few thousand values to hold.
  select table_name, fare, count(*) as markets from fares group by table_name, fare
),

centred as (
  select *, sum(fare * markets) over whole / sum(markets) over whole as mean
  from counted
  window whole as (partition by table_name)
)

select
  table_name,
  sum(markets) as markets,
  min(mean) as mean,
  sqrt(try_divide(sum(markets * pow(fare - mean, 2)), sum(markets) - 1)) as stddev,
  min(fare) as minimum,
  percentile(fare, 0.25, markets) as q1,
  percentile(fare, 0.5, markets) as median,
  percentile(fare, 0.75, markets) as q3,
  max(fare) as maximum
from centred
group by table_name
