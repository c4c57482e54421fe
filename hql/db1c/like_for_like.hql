/*---
description: >-
  Which airline, which quarter, and what non-stop costs: dollars against the most flown level of each factor, on the same
  route and with the other two factors the same. One row per level of carrier, quarter and stops.
tags: [relocation]
columns:
  versus: The level of this factor with the most passengers.
  premium: Dollars per passenger above `versus`. NULL where the two never meet on a route.
  lower: With `upper`, the 95% interval. It takes only city pairs as independent, and so needs two of them.
  passengers: In the 40% sample.
  city_pairs: Those on which the level meets `versus`.
audits:
  not_null: [factor, level, versus]
  unique: [[factor, level]]
  checks:
    interval_holds_the_premium: lower <= premium and premium <= upper
---*/
with cells as (
  select
    factor,
    level,
    others,
    origin,
    dest,
    sum(markets) as markets,
    sum(passengers) as passengers,
    sum(weighted_fare * passengers) / sum(passengers) as fare
  from db1c.relocation_options
  lateral view stack(
    3,
    'carrier', carrier, concat(quarter, ' ', stops),
    'quarter', string(quarter), concat(carrier, ' ', stops),
    'stops', stops, concat(carrier, ' ', quarter)
  ) as factor, level, others
  group by factor, level, others, origin, dest
),

levels as (
  select *, first(level) over (partition by factor order by passengers desc, level) as versus
  from (select factor, level, sum(markets) as markets, sum(passengers) as passengers from cells group by factor, level)
),

-- A gap counts for as much as the thinner of its two sides allows.
pairs as (
  select
    own.factor,
    own.level,
    sum(1 / (1 / own.passengers + 1 / base.passengers)) as weight,
    sum((own.fare - base.fare) / (1 / own.passengers + 1 / base.passengers)) as weighted_gap
  from cells as own
  join levels on levels.factor = own.factor and levels.level = own.level
  join cells as base
    on base.factor = own.factor and base.level = levels.versus and base.others = own.others
    and base.origin = own.origin and base.dest = own.dest
  group by own.factor, own.level, least(own.origin, own.dest), greatest(own.origin, own.dest)
),

premiums as (
  select
    factor,
    level,
    premium,
    count(*) as city_pairs,
    sqrt(try_divide(sum(pow(weighted_gap - weight * premium, 2)) * count(*), count(*) - 1)) / sum(weight) as error
  from (
    select *, sum(weighted_gap) over one_level / sum(weight) over one_level as premium
    from pairs
    window one_level as (partition by factor, level)
  )
  group by factor, level, premium
)

select
  factor,
  level,
  versus,
  markets,
  premium,
  premium - t * error as lower,
  premium + t * error as upper,
  passengers,
  coalesce(city_pairs, 0) as city_pairs
from levels
left join premiums using (factor, level)
left join lookup.student_t on df = least(city_pairs - 1, 1000)
