/*---
description: What is known about a trip's fare on the day of a search. One row per row of `cheapest_fares`.
tags: [booking]
columns:
  saving: Dollars that waiting saved. It is the only figure here that comes from a later search.
  days_into_later: Days since the first held-out day. Those days are the last fifth of the search dates with an outcome.
  period: '`earlier` if the outcome was known before the held-out days, `later` on and after them, and otherwise `unused`.'
  over_past_mean: Like each `over_` column, dollars by which today's fare is above another. Here, its mean in the week before.
  over_sooner_flight: Today's fare for the flight `wait_days` sooner, which is as near to departure as this one will be.
  to_next_fare: Like each `to_` column, dollars from the cheapest offer up to dearer ones in the same search.
audits:
  not_null: [total_fare, period]
  checks:
    an_earlier_outcome_precedes_the_held_out_days: period in ('later', 'unused') or days_into_later + wait_days < 0
---*/
with outcome_dates as (
  select search_date, row_number() over (order by search_date desc) as age, count(*) over () as dates
  from (select distinct search_date from expedia.cheapest_fares where fare_after_wait is not null)
),

held_out as (
  select min(search_date) as first_day from outcome_dates where age <= greatest(1, round(dates / 5))
),

searches as (
  select *, double(total_fare) as fare, datediff(search_date, first_day) as days_into_later
  from expedia.cheapest_fares
  cross join held_out
)

select
  starting_airport,
  destination_airport,
  flight_date,
  search_date,
  double(total_fare - fare_after_wait) as saving,
  wait_days,
  days_into_later,
  case
    when days_into_later >= 0 then 'later'
    when days_into_later + wait_days < 0 and fare_after_wait is not null then 'earlier'
    else 'unused'
  end as period,
  total_fare,
  datediff(flight_date, search_date) as days_until_flight,
  weekday(flight_date) + 1 as flight_weekday,
  offers,
  next_fare - fare as to_next_fare,
  low_fare - fare as to_low_fare,
  median_fare - fare as to_median_fare,
  non_stop_fare - fare as to_non_stop_fare,
  -- Against earlier searches for the same trip.
  fare - last(fare) over week_before as over_last_search,
  fare - avg(fare) over week_before as over_past_mean,
  fare - min(fare) over week_before as over_past_low,
  fare - max(fare) over week_before as over_past_high,
  -- Against the same day's searches for other flight dates on the route.
  fare - avg(fare) over same_week as over_week_mean,
  fare - avg(fare) over same_month as over_month_mean,
  fare - min(fare) over same_fortnight as over_fortnight_low,
  fare - min(fare) over sooner_flight as over_sooner_flight,
  fare - min(fare) over flight_a_week_sooner as over_flight_a_week_sooner
from searches
window
  week_before as (
    partition by starting_airport, destination_airport, flight_date
    order by search_date range between 7 preceding and 1 preceding
  ),
  same_week as (
    partition by starting_airport, destination_airport, search_date
    order by flight_date range between 3 preceding and 3 following
  ),
  same_fortnight as (
    partition by starting_airport, destination_airport, search_date
    order by flight_date range between 7 preceding and 7 following
  ),
  same_month as (
    partition by starting_airport, destination_airport, search_date
    order by flight_date range between 14 preceding and 14 following
  ),
  sooner_flight as (
    partition by starting_airport, destination_airport, search_date
    order by flight_date range between ${wait_days} preceding and ${wait_days} preceding
  ),
  flight_a_week_sooner as (
    partition by starting_airport, destination_airport, search_date
    order by flight_date range between 7 preceding and 7 preceding
  )
