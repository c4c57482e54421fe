/*---
description: Box-plot figures of the total fare in dollars, over `clean_fares`. One row per level of each factor.
tags: [baseline]
columns:
  factor: "`equipment`, `distance` (bands of 500 miles), `airport` (of departure), `stops` or `seats`."
  position: The level's number, for the factors that have an order.
  lower_whisker: With `upper_whisker`, the furthest fares within 1.5 interquartile ranges of the box.
audits:
  not_null: [level, median]
  unique: [[factor, level]]
  accepted_values: { factor: [equipment, distance, airport, stops, seats] }
  checks:
    quartiles_are_in_order: minimum <= q1 and q1 <= median and median <= q3 and q3 <= maximum
    whiskers_reach_the_median: lower_whisker <= median and median <= upper_whisker
---*/
with counted as (
  -- Counting equal fares first leaves the exact percentile a few thousand values to hold.
  select factor, name, position, double(total_fare) as fare, count(*) as n
  from expedia.clean_fares
  lateral view stack(
    5,
    'equipment', equipment, null,
    'distance', null, int(total_travel_distance / 500) * 500,
    'airport', starting_airport, null,
    'stops', null, legs - 1,
    'seats', null, int(seats_remaining)
  ) as factor, name, position
  where name is not null or position is not null
  group by all
),

boxed as (
  select *, percentile(fare, array(0.25, 0.5, 0.75), n) over (partition by factor, name, position) as quartiles
  from counted
),

fenced as (
  select
    *,
    fare between quartiles[0] - 1.5 * (quartiles[2] - quartiles[0]) and quartiles[2] + 1.5 * (quartiles[2] - quartiles[0])
      as is_inside
  from boxed
)

select
  factor,
  coalesce(name, if(factor = 'distance', concat(position, '-', position + 499), string(position))) as level,
  position,
  sum(n) as offers,
  min(fare) as minimum,
  min(if(is_inside, fare, null)) as lower_whisker,
  min(quartiles[0]) as q1,
  min(quartiles[1]) as median,
  min(quartiles[2]) as q3,
  max(if(is_inside, fare, null)) as upper_whisker,
  max(fare) as maximum,
  sum(if(is_inside, 0, n)) as outliers
from fenced
group by factor, name, position
