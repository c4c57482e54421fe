description: Linear regression on an offer's flags and calendar, as in a published study.
tags: [baseline]
table: expedia.clean_fares
algorithm: linear
label: total_fare
key: [leg_id, search_date]
features:
  numeric: [is_basic_economy, is_refundable, is_non_stop, is_search_weekend, is_flight_weekend, is_holiday]
  one_hot: [season, is_overnight, booking_proximity]
forbid: [base_fare, fare_basis_code]
split: { test: 0.3 }
grid:
  regParam: [0.1, 0.01, 0.001]
  elasticNetParam: [0, 0.5, 1]
  maxIter: [10, 50, 100]
tuning: ${tuning}
