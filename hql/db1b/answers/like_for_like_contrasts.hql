/*---
description: >-
  How much more one level costs than another on the same route, with the other two factors held fixed. One row per
  ordered pair of comparable levels of a factor, and one per level against the factor's `average`.
tags: [relocation]
columns:
  versus: Another level, or `average`, which is the mean over the passengers of all comparable levels.
  diff: Dollars by which `level` is dearer than `versus`.
  lower: With `upper`, the 95% interval. NULL when the fit has as many coefficients as there are markets.
  city_pairs: The fewer of the two levels' city pairs.
audits:
  not_null: [factor, level, versus, diff]
  unique: [[factor, level, versus]]
  checks:
    interval_holds_the_difference: lower <= diff and diff <= upper
---*/
with levels as (
  -- `weights` picks the level out of the coefficients.
  select *, transform(inverse, (x, j) -> if(j = position, 1d, 0d)) as weights
  from db1b.like_for_like_fit
  where is_comparable
),

gathered as (
  select factor, collect_list(struct(level, city_pairs, effect, weights, inverse, share)) as members
  from levels
  group by factor
),

with_average as (
  select
    factor,
    members,
    struct(
      'average' as level,
      array_max(members.city_pairs) as city_pairs,
      aggregate(members, 0d, (total, m) -> total + m.share * m.effect) as effect,
      transform(members[0].weights, (x, j) -> aggregate(members, 0d, (total, m) -> total + m.share * m.weights[j]))
        as weights,
      transform(members[0].inverse, (x, j) -> aggregate(members, 0d, (total, m) -> total + m.share * m.inverse[j]))
        as inverse,
      1d as share
    ) as average
  from gathered
),

contrasts as (
  select
    factor,
    a.level,
    b.level as versus,
    least(a.city_pairs, b.city_pairs) as city_pairs,
    a.effect - b.effect as diff,
    zip_with(a.inverse, b.inverse, (x, y) -> x - y) as influence,
    aggregate(transform(influence, (x, j) -> x * (a.weights[j] - b.weights[j])), 0d, (total, x) -> total + x) as leverage
  from with_average
  lateral view explode(members) as a
  lateral view explode(array_append(members, average)) as b
  where a.level <> b.level
),

variances as (
  select
    factor,
    level,
    versus,
    city_pairs,
    diff,
    min(residual_df) as residual_df,
    min(leverage * noise) as market_variance,
    greatest(sum(influence[position_a] * score_product * influence[position_b]), 0) as pair_variance
  from contrasts
  cross join db1b.like_for_like_errors
  group by factor, level, versus, city_pairs, diff
),

-- The wider of two intervals. One takes markets as independent. The other takes only city pairs as independent, so
-- it allows for a premium that differs by route and for both directions of a trip sharing a fare.
margins as (
  select
    variances.*,
    if(
      residual_df > 0,
      greatest(
        by_market.t * sqrt(market_variance),
        by_pair.t * sqrt(pair_variance * try_divide(city_pairs, city_pairs - 1))
      ),
      null
    ) as margin
  from variances
  left join lookup.student_t as by_market on by_market.df = least(residual_df, 1000)
  left join lookup.student_t as by_pair on by_pair.df = least(city_pairs - 1, 1000)
)

select factor, level, versus, city_pairs, diff, diff - margin as lower, diff + margin as upper
from margins
