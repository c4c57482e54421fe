description: Boosted trees on a flight's airports and schedule, as in the published study.
tags: [baseline]
table: ontime.scheduled_flights
algorithm: gbt
task: classification
label: cancelled
key: [flight_date, carrier, flight_number, origin, dest, crs_dep_time]
features:
  numeric: [crs_arr_time, crs_elapsed_time, distance]
  one_hot: [origin, dest, crs_dep_time, weekday, month]
forbid: [cancellation_code]
split:
  test: 0.3
  # The study chose its settings on random folds alone.
  later: { column: flight_date, share: 0.25, whole_year: true, from: '${ontime_later_from}', validate: false }
grid: { maxIter: [10, 20, 30] }
quick: { maxIter: 3, maxDepth: 3 }
tuning: ${tuning}
