/*---
description: What each way of deciding saved on the held-out days. One row per policy.
tags: [booking]
columns:
  policy: '`buy_now`, `always_wait`, `model` (waits when it expects a saving) or `hindsight` (waits when that paid).'
  trips: Routes and flight dates. One trip is searched on several days.
  searches: Those of the held-out days whose trip was searched again `wait_days` later.
  mean_saving: Dollars against buying now, over the searches. NULL when there are none, or no model could be trained.
  lower: With `upper`, the 95% interval of that mean, which takes only trips as independent. NULL for a single trip.
audits:
  not_null: [policy, trips]
  unique: [policy]
  checks:
    interval_holds_the_mean: lower <= mean_saving and mean_saving <= upper
    hindsight_never_loses: policy <> 'hindsight' or mean_saving >= 0
---*/
with outcomes as (
  select starting_airport, destination_airport, flight_date, searched.saving, prediction
  from expedia.wait_features as searched
  left join (select * from expedia.wait_model_predictions where split = 'later')
    using (starting_airport, destination_airport, flight_date, search_date)
  where period = 'later' and searched.saving is not null
),

by_trip as (
  select policy, count(*) as searches, count_if(waits) as waits, sum(if(waits, saving, 0)) as saved
  from outcomes
  lateral view stack(4, 'buy_now', false, 'always_wait', true, 'model', prediction > 0, 'hindsight', saving > 0)
    as policy, waits
  where waits is not null
  group by policy, starting_airport, destination_airport, flight_date
),

by_policy as (
  select
    policy,
    count(*) as trips,
    sum(searches) as searches,
    sum(waits) / sum(searches) as wait_share,
    min(mean) as mean_saving,
    -- The standard error of a mean over clusters, each trip being one.
    sqrt(sum(pow(saved - searches * mean, 2)) * try_divide(count(*), count(*) - 1)) / sum(searches) as error
  from (select *, sum(saved) over (partition by policy) / sum(searches) over (partition by policy) as mean from by_trip)
  group by policy
),

policies as (
  select explode(array('buy_now', 'always_wait', 'model', 'hindsight')) as policy, wait_days
  from (select distinct wait_days from expedia.wait_features)
)

select
  policy,
  coalesce(trips, 0) as trips,
  mean_saving,
  mean_saving - t * error as lower,
  mean_saving + t * error as upper,
  coalesce(searches, 0) as searches,
  wait_share,
  wait_days
from policies
left join by_policy using (policy)
left join lookup.student_t on df = least(trips - 1, 1000)
