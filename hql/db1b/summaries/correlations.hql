/*---
description: >-
  Pearson's correlation among passengers, fare and miles. One row per cell of the matrix, for `southern_states` and for
  `southern_mid_range`. A column that is missing or constant is left out.
tags: [baseline]
audits:
  unique: [[table_name, column_a, column_b]]
  checks:
    is_a_correlation: abs(correlation) <= 1.000001
---*/
with markets as (
  select 'southern_states' as table_name, passengers, fare, miles_flown from db1b.southern_states
  union all
  select 'southern_mid_range', passengers, fare, miles_flown from db1b.southern_mid_range
),

measured as (
  select
    table_name,
    -- Pearson's r in two parts, because in ANSI mode `corr` fails on a constant column.
    array(
      ('passengers', 'fare', regr_sxy(passengers, fare), regr_sxx(passengers, fare) * regr_syy(passengers, fare)),
      ('passengers', 'miles_flown', regr_sxy(passengers, miles_flown),
        regr_sxx(passengers, miles_flown) * regr_syy(passengers, miles_flown)),
      ('fare', 'miles_flown', regr_sxy(fare, miles_flown), regr_sxx(fare, miles_flown) * regr_syy(fare, miles_flown))
    ) as pairs,
    -- Rounding can give a constant column a tiny variance, and so a correlation that means nothing.
    map(
      'passengers', min(passengers) < max(passengers),
      'fare', min(fare) < max(fare),
      'miles_flown', min(miles_flown) < max(miles_flown)
    ) as varies
  from markets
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
