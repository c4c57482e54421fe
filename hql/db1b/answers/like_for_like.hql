/*---
description: >-
  Which airline, which quarter, and what non-stop costs: dollars above or below the same route, with the other two
  factors held fixed. One row per level of carrier, quarter and stops.
tags: [relocation]
columns:
  level: A selling carrier's code, a quarter from 1 to 4, or `non-stop` or `connecting`.
  level_name: The level as a reader would say it.
  premium: >-
    Dollars per passenger against the factor's average, which is the mean over the passengers of its comparable levels.
    NULL where the data cannot tell.
  lower: With `upper`, the 95% interval.
  raw_premium: The level's mean fare less the mean of all fares, with nothing held fixed.
  city_pairs: Those on which the level meets another of its factor.
  note: Why the premium or its interval is missing or weak.
audits:
  not_null: [factor, level, markets]
  unique: [[factor, level]]
  accepted_values: { factor: [carrier, quarter, stops] }
  checks:
    interval_holds_the_premium: lower <= premium and premium <= upper
    a_missing_figure_is_explained: (premium is not null and lower is not null) or note is not null
---*/
select
  levels.factor,
  levels.level,
  levels.markets,
  contrasts.diff as premium,
  contrasts.lower,
  contrasts.upper,
  coalesce(names.carrier_name, if(levels.factor = 'quarter', concat('Q', levels.level), levels.level)) as level_name,
  levels.passengers,
  levels.city_pairs,
  levels.raw_premium,
  case
    when count(*) over (partition by levels.factor) = 1 then 'There is nothing else in the data to compare it with.'
    when levels.city_pairs = 0 then 'It shares no route with any other.'
    when contrasts.diff is null then 'It cannot be told apart from its routes and the other factors.'
    when contrasts.lower is null then 'There are too few markets for an interval.'
    when levels.city_pairs = 1 then 'It rests on one pair of airports, and may not hold on others.'
  end as note
from db1b.like_for_like_equations as levels
left join db1b.like_for_like_contrasts as contrasts
  on contrasts.factor = levels.factor and contrasts.level = levels.level and contrasts.versus = 'average'
left join db1b.carrier_names as names on levels.factor = 'carrier' and names.carrier = levels.level
