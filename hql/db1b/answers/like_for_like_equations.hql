/*---
description: >-
  The first step of `like_for_like`: the normal equations of fare on carrier, quarter and stops, weighted by passengers,
  once each route's own mean is taken out. One row per level of a factor.
tags: [relocation]
columns:
  position: The level's place in every vector of the fit, from 0.
  city_pairs: Those on which the level meets another of its factor. Only they say anything about it.
  raw_premium: Its mean fare less the mean of all fares, with nothing held fixed.
  equation: Its row of X'WX, and then of X'Wy.
audits:
  not_null: [factor, level, equation]
  unique: [position, [factor, level]]
---*/
with cells as (
  select
    *,
    array(concat('carrier:', carrier), concat('quarter:', quarter), concat('stops:', stops)) as terms,
    sum(passengers) over route as route_passengers,
    sum(passengers * weighted_fare) over route / sum(passengers) over route as route_fare
  from db1b.relocation_cells
  window route as (partition by origin, dest)
),

route_terms as (
  select
    origin,
    dest,
    city_pair,
    term,
    route_passengers,
    sum(markets) as markets,
    sum(passengers) as passengers,
    sum(passengers * weighted_fare) as spend,
    sum(passengers * (weighted_fare - route_fare)) as excess_spend
  from cells
  lateral view explode(terms) as term
  group by all
),

-- Passengers who have both terms, less those expected to if the terms were unrelated within each route.
products as (
  select term, other, double(passengers) as product
  from cells
  lateral view explode(terms) as term
  lateral view explode(terms) as other
  union all
  select a.term, b.term, -a.passengers * (b.passengers / b.route_passengers)
  from route_terms as a
  join route_terms as b using (origin, dest)
),

matrix as (
  select term, map_from_entries(collect_list((other, product))) as products
  from (select term, other, sum(product) as product from products group by term, other)
  group by term
),

totals as (
  select
    term,
    sum(markets) as markets,
    sum(passengers) as passengers,
    sum(spend) as spend,
    sum(excess_spend) as excess_spend,
    size(collect_set(if(passengers < route_passengers, city_pair, null))) as city_pairs
  from route_terms
  group by term
),

placed as (
  select
    *,
    array_sort(collect_list(term) over ()) as all_terms,
    sum(spend) over () / sum(passengers) over () as mean_fare
  from totals
  join matrix using (term)
)

select
  int(array_position(all_terms, term)) - 1 as position,
  substring_index(term, ':', 1) as factor,
  substr(term, instr(term, ':') + 1) as level,
  markets,
  passengers,
  city_pairs,
  spend / passengers - mean_fare as raw_premium,
  array_append(transform(all_terms, other -> coalesce(products[other], 0d)), excess_spend) as equation
from placed
