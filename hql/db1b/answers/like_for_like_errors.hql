/*---
description: >-
  The third step of `like_for_like`: what the fit leaves unexplained. One row per pair of levels that share a city pair.
tags: [relocation]
columns:
  score_product: The sum over city pairs of the product of the two levels' residual spend.
  noise: The variance of a market's fare about the fit, inflated for unequal weights. The same in every row.
  residual_df: Markets, less routes and coefficients. The same in every row.
audits:
  not_null: [score_product, residual_df]
  unique: [[position_a, position_b]]
  checks:
    variances_are_not_negative: noise >= 0 and (position_a <> position_b or score_product >= 0)
---*/
with adjusted as (
  select
    cells.*,
    array(c.position, q.position, s.position) as positions,
    weighted_fare - c.effect - q.effect - s.effect as adjusted_fare
  from db1b.relocation_cells as cells
  join db1b.like_for_like_fit as c on c.factor = 'carrier' and c.level = cells.carrier
  join db1b.like_for_like_fit as q on q.factor = 'quarter' and q.level = string(cells.quarter)
  join db1b.like_for_like_fit as s on s.factor = 'stops' and s.level = cells.stops
),

residuals as (
  select
    *,
    adjusted_fare - sum(passengers * adjusted_fare) over route / sum(passengers) over route as residual,
    1 / count(*) over route as share_of_route
  from adjusted
  window route as (partition by origin, dest)
),

scores as (
  select city_pair, position, sum(passengers * residual) as score
  from residuals
  lateral view explode(positions) as position
  group by city_pair, position
),

products as (
  select a.position as position_a, b.position as position_b, sum(a.score * b.score) as score_product
  from scores as a
  join scores as b using (city_pair)
  group by all
),

overall as (
  select
    sum(markets) as markets,
    bigint(round(sum(markets - share_of_route))) - (select count_if(is_swept) from db1b.like_for_like_fit)
      as residual_df,
    sum(squared_error + passengers * residual * residual) / sum(passengers) as mean_square,
    sum(squared_passengers) / sum(passengers) as inflation
  from residuals
)

select products.*, try_divide(mean_square * inflation * markets, residual_df) as noise, residual_df
from products
cross join overall
