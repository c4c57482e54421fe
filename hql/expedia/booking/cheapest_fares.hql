/*---
description: The cheapest offer for a trip. One row per route, flight date and search date.
tags: [booking]
columns:
  total_fare: The lowest fare that the search showed, in dollars.
  fare_after_wait: The lowest one `wait_days` later. NULL where the trip was not searched then.
  next_fare: The lowest fare above `total_fare` in the same search.
  low_fare: The mean of the search's eight cheapest offers.
audits:
  not_null: [starting_airport, destination_airport, flight_date, search_date, total_fare]
  checks:
    no_offer_is_cheaper: total_fare <= median_fare and total_fare < next_fare
    waiting_takes_a_day_or_more: wait_days >= 1
---*/
with searches as (
  select
    starting_airport,
    destination_airport,
    flight_date,
    search_date,
    sort_array(collect_list(total_fare)) as fares,
    min(if(is_non_stop, total_fare, null)) as non_stop_fare
  from expedia.fares
  group by starting_airport, destination_airport, flight_date, search_date
)

select
  starting_airport,
  destination_airport,
  flight_date,
  search_date,
  fares[0] as total_fare,
  min(fares[0]) over (
    partition by starting_airport, destination_airport, flight_date
    order by search_date range between ${wait_days} following and ${wait_days} following
  ) as fare_after_wait,
  ${wait_days} as wait_days,
  size(fares) as offers,
  array_min(array_remove(fares, fares[0])) as next_fare,
  aggregate(slice(fares, 1, 8), 0d, (total, fare) -> total + fare) / least(size(fares), 8) as low_fare,
  fares[int(size(fares) div 2)] as median_fare,
  non_stop_fare
from searches
