description: The dollars that waiting will save on a trip, from what is known on the day of the search.
tags: [best, booking]
table: expedia.wait_features
algorithm: ${booster}
label: saving
key: [starting_airport, destination_airport, flight_date, search_date]
# The outcome of a search just before the held-out days is a fare of those days, so such a search is left out.
where: period <> 'unused'
features:
  numeric:
    - total_fare
    - days_until_flight
    - flight_weekday
    - offers
    - to_next_fare
    - to_low_fare
    - to_median_fare
    - to_non_stop_fare
    - over_last_search
    - over_past_mean
    - over_past_low
    - over_past_high
    - over_week_mean
    - over_month_mean
    - over_fortnight_low
    - over_sooner_flight
    - over_flight_a_week_sooner
  indexed: [starting_airport, destination_airport]
split:
  # One trip is searched on many days, so all its searches stay on one side.
  by: [starting_airport, destination_airport, flight_date]
  test: 0.1
  later: { column: days_into_later, from: 0 }
# Savings are mostly noise, so the steps are small and each split sees few of the features.
params: { maxDepth: 6, subsamplingRate: 0.8 }
per_algorithm:
  xgboost:
    params:
      { n_estimators: 200, learning_rate: 0.02, min_child_weight: 30, colsample_bynode: 0.3, max_bin: 64 }
  gbt:
    params: { maxIter: 50, stepSize: 0.08, minInstancesPerNode: 30, featureSubsetStrategy: 0.3 }
quick: { maxDepth: 3, maxIter: 6, stepSize: 0.4 }
tuning: ${tuning}
