/*---
description: >-
  The second step of `like_for_like`: its equations, solved exactly by the sweep operator. One row per level of a factor.
tags: [relocation]
columns:
  effect: The level's coefficient. Only differences between comparable levels mean anything.
  inverse: Its row of a generalised inverse of X'WX.
  is_comparable: The data can tell it apart from the route and the other factors, against the main body of its factor.
  share: Its share of the passengers of its factor's comparable levels.
audits:
  not_null: [effect, inverse, is_comparable]
  unique: [position]
  checks:
    effect_is_a_number: not isnan(effect)
    comparable_levels_meet_others: not is_comparable or city_pairs > 0
---*/
with system as (
  select array_sort(collect_list(struct(position, factor, level, passengers, city_pairs, equation))) as levels
  from db1b.like_for_like_equations
),

-- Gauss-Jordan elimination, a level at a time. One that the earlier levels already determine is passed over.
-- The largest go last, so that what rounding leaves of such a level is small beside its own size.
solved as (
  select
    levels,
    aggregate(
      array_sort(transform(levels, l -> struct(l.passengers as passengers, l.position as position))),
      named_struct('m', levels.equation, 'swept', array_repeat(0, 0)),
      (s, l) -> if(
        s.m[l.position][l.position] <= 1e-10 * l.passengers,
        s,
        named_struct(
          'm', transform(s.m, (line, i) -> transform(line, (x, j) ->
            case
              when i = l.position and j = l.position then 1 / x
              when i = l.position then x / line[l.position]
              when j = l.position then -x / s.m[j][j]
              else x - line[l.position] * s.m[l.position][j] / s.m[l.position][l.position]
            end
          )),
          'swept', array_append(s.swept, l.position)
        )
      )
    ) as s
  from system
),

effects as (
  select
    l.*,
    array_contains(s.swept, l.position) as is_swept,
    if(is_swept, s.m[l.position][size(levels)], 0) as effect,
    transform(levels.position, j -> if(is_swept and array_contains(s.swept, j), s.m[l.position][j], 0)) as inverse,
    -- What its coefficient has absorbed of the levels passed over. Where two agree, it cancels in their difference.
    transform(
      array_except(levels.position, s.swept),
      j -> int(round(1e4 * case when is_swept then s.m[l.position][j] when j = l.position then -1 else 0 end))
    ) as absorbed
  from solved
  lateral view explode(levels) as l
),

grouped as (
  select *, count(*) over peers as peer_levels, sum(passengers) over peers as peer_passengers
  from effects
  window peers as (partition by factor, absorbed)
),

ranked as (
  select
    *,
    peer_levels > 1
      and rank() over (partition by factor order by peer_levels > 1 desc, peer_passengers desc, absorbed) = 1
      as is_comparable
  from grouped
)

select
  position,
  factor,
  level,
  city_pairs,
  effect,
  inverse,
  is_swept,
  is_comparable,
  if(is_comparable, passengers / peer_passengers, 0) as share
from ranked
