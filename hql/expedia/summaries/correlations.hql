/*---
description: >-
  Pearson's correlation among the numeric columns. One row per cell of the matrix, for each of `clean_fares`,
  `trimmed_fares` and `busy_route_fares`. A column that is missing or constant is left out.
tags: [baseline]
audits:
  unique: [[table_name, column_a, column_b]]
  checks:
    is_a_correlation: abs(correlation) <= 1.000001
---*/
with offers as (
  select
    'clean_fares' as table_name,
    double(total_fare) as total_fare, double(base_fare) as base_fare, seats_remaining, total_travel_distance, legs,
    duration_minutes, days_until_flight
  from expedia.clean_fares
  union all
  select 'trimmed_fares', total_fare, base_fare, seats_remaining, total_travel_distance, legs, null, null
  from expedia.trimmed_fares
  union all
  select
    'busy_route_fares',
    total_fare, base_fare, seats_remaining, total_travel_distance, legs, duration_minutes, days_until_flight
  from expedia.busy_route_fares
),

measured as (
  select
    table_name,
    array(
      ('total_fare', 'base_fare', corr(total_fare, base_fare)),
      ('total_fare', 'seats_remaining', corr(total_fare, seats_remaining)),
      ('total_fare', 'total_travel_distance', corr(total_fare, total_travel_distance)),
      ('total_fare', 'legs', corr(total_fare, legs)),
      ('total_fare', 'duration_minutes', corr(total_fare, duration_minutes)),
      ('total_fare', 'days_until_flight', corr(total_fare, days_until_flight)),
      ('base_fare', 'seats_remaining', corr(base_fare, seats_remaining)),
      ('base_fare', 'total_travel_distance', corr(base_fare, total_travel_distance)),
      ('base_fare', 'legs', corr(base_fare, legs)),
      ('base_fare', 'duration_minutes', corr(base_fare, duration_minutes)),
      ('base_fare', 'days_until_flight', corr(base_fare, days_until_flight)),
      ('seats_remaining', 'total_travel_distance', corr(seats_remaining, total_travel_distance)),
      ('seats_remaining', 'legs', corr(seats_remaining, legs)),
      ('seats_remaining', 'duration_minutes', corr(seats_remaining, duration_minutes)),
      ('seats_remaining', 'days_until_flight', corr(seats_remaining, days_until_flight)),
      ('total_travel_distance', 'legs', corr(total_travel_distance, legs)),
      ('total_travel_distance', 'duration_minutes', corr(total_travel_distance, duration_minutes)),
      ('total_travel_distance', 'days_until_flight', corr(total_travel_distance, days_until_flight)),
      ('legs', 'duration_minutes', corr(legs, duration_minutes)),
      ('legs', 'days_until_flight', corr(legs, days_until_flight)),
      ('duration_minutes', 'days_until_flight', corr(duration_minutes, days_until_flight))
    ) as pairs,
    -- Rounding can give a constant column a tiny variance, and so a correlation that means nothing.
    map(
      'total_fare', min(total_fare) < max(total_fare),
      'base_fare', min(base_fare) < max(base_fare),
      'seats_remaining', min(seats_remaining) < max(seats_remaining),
      'total_travel_distance', min(total_travel_distance) < max(total_travel_distance),
      'legs', min(legs) < max(legs),
      'duration_minutes', min(duration_minutes) < max(duration_minutes),
      'days_until_flight', min(days_until_flight) < max(days_until_flight)
    ) as varies
  from offers
  group by table_name
)

select distinct table_name, column_a, column_b, correlation
from measured
lateral view inline(pairs) as a, b, r
lateral view stack(4, a, b, r, b, a, r, a, a, 1d, b, b, 1d) as column_a, column_b, correlation
where varies[a] and varies[b] and r is not null
