description: A random forest on two flags, the seats left and the distance, as in a published study.
tags: [baseline]
table: expedia.trimmed_fares
algorithm: forest
label: total_fare
features:
  numeric: [is_basic_economy, is_non_stop, seats_remaining, total_travel_distance]
forbid: [base_fare]
split: { test: 0.2 }
grid: { numTrees: [10, 20, 30], maxDepth: [5, 10] }
tuning: ${tuning}
