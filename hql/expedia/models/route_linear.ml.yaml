description: Linear regression on the flights of the busier routes, as in a published study.
tags: [baseline]
table: expedia.busy_route_fares
algorithm: linear
label: total_fare
key: [leg_id]
features:
  numeric:
    - is_basic_economy
    - is_refundable
    - is_non_stop
    - seats_remaining
    - total_travel_distance
    - days_until_flight
    - is_peak_season
    - duration_minutes
  indexed: [starting_airport, destination_airport]
forbid: [base_fare, fare_basis_code]
split: { test: 0.2 }
tuning: ${tuning}
