/*---
description: Whether to buy now. One row per route and flight date that was searched on the newest search date.
tags: [booking]
columns:
  advice: '`wait` where the model expects a saving, and otherwise `buy`. `wait_policy` says how far to trust it.'
  expected_saving: Dollars that waiting should save. 0 when the flight is too near to wait, and NULL without a model.
audits:
  not_null: [advice, total_fare]
  unique: [[starting_airport, destination_airport, flight_date]]
  checks:
    waits_only_for_a_saving: (advice = 'wait') = (expected_saving > 0)
---*/
with newest as (
  select
    starting_airport,
    destination_airport,
    flight_date,
    search_date,
    searched.total_fare,
    if(searched.days_until_flight > wait_days, prediction, 0) as expected_saving
  from expedia.wait_features as searched
  left join expedia.wait_model_predictions using (starting_airport, destination_airport, flight_date, search_date)
  where search_date = (select max(search_date) from expedia.wait_features)
)

select
  starting_airport,
  destination_airport,
  flight_date,
  search_date,
  total_fare,
  if(expected_saving > 0, 'wait', 'buy') as advice,
  expected_saving
from newest
