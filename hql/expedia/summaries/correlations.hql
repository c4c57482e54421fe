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
    -- Pearson's r in two parts, because in ANSI mode `corr` fails on a constant column.
    array(
      ('total_fare', 'base_fare', regr_sxy(total_fare, base_fare),
        regr_sxx(total_fare, base_fare) * regr_syy(total_fare, base_fare)),
      ('total_fare', 'seats_remaining', regr_sxy(total_fare, seats_remaining),
        regr_sxx(total_fare, seats_remaining) * regr_syy(total_fare, seats_remaining)),
      ('total_fare', 'total_travel_distance', regr_sxy(total_fare, total_travel_distance),
        regr_sxx(total_fare, total_travel_distance) * regr_syy(total_fare, total_travel_distance)),
      ('total_fare', 'legs', regr_sxy(total_fare, legs), regr_sxx(total_fare, legs) * regr_syy(total_fare, legs)),
      ('total_fare', 'duration_minutes', regr_sxy(total_fare, duration_minutes),
        regr_sxx(total_fare, duration_minutes) * regr_syy(total_fare, duration_minutes)),
      ('total_fare', 'days_until_flight', regr_sxy(total_fare, days_until_flight),
        regr_sxx(total_fare, days_until_flight) * regr_syy(total_fare, days_until_flight)),
      ('base_fare', 'seats_remaining', regr_sxy(base_fare, seats_remaining),
        regr_sxx(base_fare, seats_remaining) * regr_syy(base_fare, seats_remaining)),
      ('base_fare', 'total_travel_distance', regr_sxy(base_fare, total_travel_distance),
        regr_sxx(base_fare, total_travel_distance) * regr_syy(base_fare, total_travel_distance)),
      ('base_fare', 'legs', regr_sxy(base_fare, legs), regr_sxx(base_fare, legs) * regr_syy(base_fare, legs)),
      ('base_fare', 'duration_minutes', regr_sxy(base_fare, duration_minutes),
        regr_sxx(base_fare, duration_minutes) * regr_syy(base_fare, duration_minutes)),
      ('base_fare', 'days_until_flight', regr_sxy(base_fare, days_until_flight),
        regr_sxx(base_fare, days_until_flight) * regr_syy(base_fare, days_until_flight)),
      ('seats_remaining', 'total_travel_distance', regr_sxy(seats_remaining, total_travel_distance),
        regr_sxx(seats_remaining, total_travel_distance) * regr_syy(seats_remaining, total_travel_distance)),
      ('seats_remaining', 'legs', regr_sxy(seats_remaining, legs),
        regr_sxx(seats_remaining, legs) * regr_syy(seats_remaining, legs)),
      ('seats_remaining', 'duration_minutes', regr_sxy(seats_remaining, duration_minutes),
        regr_sxx(seats_remaining, duration_minutes) * regr_syy(seats_remaining, duration_minutes)),
      ('seats_remaining', 'days_until_flight', regr_sxy(seats_remaining, days_until_flight),
        regr_sxx(seats_remaining, days_until_flight) * regr_syy(seats_remaining, days_until_flight)),
      ('total_travel_distance', 'legs', regr_sxy(total_travel_distance, legs),
        regr_sxx(total_travel_distance, legs) * regr_syy(total_travel_distance, legs)),
      ('total_travel_distance', 'duration_minutes', regr_sxy(total_travel_distance, duration_minutes),
        regr_sxx(total_travel_distance, duration_minutes) * regr_syy(total_travel_distance, duration_minutes)),
      ('total_travel_distance', 'days_until_flight', regr_sxy(total_travel_distance, days_until_flight),
        regr_sxx(total_travel_distance, days_until_flight) * regr_syy(total_travel_distance, days_until_flight)),
      ('legs', 'duration_minutes', regr_sxy(legs, duration_minutes),
        regr_sxx(legs, duration_minutes) * regr_syy(legs, duration_minutes)),
      ('legs', 'days_until_flight', regr_sxy(legs, days_until_flight),
        regr_sxx(legs, days_until_flight) * regr_syy(legs, days_until_flight)),
      ('duration_minutes', 'days_until_flight', regr_sxy(duration_minutes, days_until_flight),
        regr_sxx(duration_minutes, days_until_flight) * regr_syy(duration_minutes, days_until_flight))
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
),

correlated as (
  select table_name, a, b, try_divide(products, sqrt(squares)) as r
  from measured
  lateral view inline(pairs) as a, b, products, squares
  where varies[a] and varies[b]
)

select distinct table_name, column_a, column_b, correlation
from correlated
lateral view stack(4, a, b, r, b, a, r, a, a, 1d, b, b, 1d) as column_a, column_b, correlation
where r is not null
