description: The price of an offer, from its itinerary, its cabin and how far ahead it was searched.
tags: [best]
table: expedia.fares
algorithm: ${booster} # Where the cluster lacks XGBoost, run with --var booster=gbt.
label: total_fare
key: [leg_id, search_date]
derive:
  # A route costs much the same in both directions.
  city_pair: concat_ws('-', sort_array(array(starting_airport, destination_airport)))
  # What is sold: the airline and cabin of each leg, and whether it is basic economy.
  product: concat_ws(' ', segments_airline_code, segments_cabin_code, if(is_basic_economy, 'basic', null))
  path: concat_ws('-', segments_arrival_airport_code)
  departure_minute: 60 * try_cast(left(departure_time, 2) as int) + try_cast(right(departure_time, 2) as int)
  arrival_minute: 60 * try_cast(left(arrival_time, 2) as int) + try_cast(right(arrival_time, 2) as int)
  layover_minutes: duration_minutes - aggregate(segments_duration_in_seconds, 0L, (total, leg) -> total + leg) / 60
  airlines: array_size(array_distinct(segments_airline_code))
  premium_legs: array_size(array_remove(segments_cabin_code, 'coach'))
features:
  numeric:
    - search_date
    - flight_date
    - flight_weekday
    - days_until_flight
    - departure_minute
    - arrival_minute
    - duration_minutes
    - layover_minutes
    - legs
    - airlines
    - premium_legs
    - is_basic_economy
    - is_refundable
    - seats_remaining
    - total_travel_distance
  indexed: [starting_airport, destination_airport, airline_code]
  target:
    - starting_airport
    - destination_airport
    - city_pair
    - product
    - [city_pair, product]
    - [city_pair, product, path]
forbid: [base_fare, fare_basis_code]
naive_by: [starting_airport, destination_airport]
split:
  # One flight is priced on many days, so all its offers stay on one side.
  by: [leg_id]
  test: 0.2
  later: { column: search_date, share: 0.2 }
# A few thousand offers want shallow trees, and a few hundred thousand deep ones.
per_algorithm:
  xgboost:
    params:
      n_estimators: 600
      early_stopping_rounds: 50
      learning_rate: 0.1
      min_child_weight: 5
      colsample_bynode: 0.5
      reg_lambda: 10
    grid: { max_depth: [3, 10] }
    quick: { max_depth: 4, n_estimators: 60 }
  gbt:
    params: { stepSize: 0.1, maxBins: 128, minInstancesPerNode: 5, featureSubsetStrategy: 0.4 }
    # More rounds would take too long on two cores.
    grid: { maxDepth: [3, 9], maxIter: [20, 40, 60, 80, 100] }
    quick: { maxDepth: 4, maxIter: 6, stepSize: 0.25, featureSubsetStrategy: all }
tuning: ${tuning}
folds: 5
tuning_rows: 50000
gates:
  - { metric: rmse, beats_naive: true, severity: warn }
