description: The fare that a company would pay, from the route, the selling carrier, the quarter and the stops.
tags: [best]
table: db1b.relocation_fares
algorithm: ${booster} # Where the cluster lacks XGBoost, run with --var booster=gbt.
label: fare
key: [itin_id, mkt_id]
weight: passengers
features:
  numeric: [market_coupons, quarter, carrier_change, miles_flown]
  indexed: [selling_carrier, itin_geo_type]
  target:
    - origin
    - dest
    - [origin, dest]
    - [origin, dest, selling_carrier]
    - [origin, dest, selling_carrier, is_non_stop]
naive_by: [origin, dest]
split:
  # Both directions of a trip share a fare.
  by: [itin_id]
  test: 0.3
grid: { maxDepth: [3, 6] }
per_algorithm:
  xgboost:
    params:
      n_estimators: 400
      early_stopping_rounds: 30
      learning_rate: 0.1
      min_child_weight: 20
      colsample_bynode: 0.5
    quick: { max_depth: 4, n_estimators: 60 }
  gbt:
    params: { stepSize: 0.1, maxBins: 64, minInstancesPerNode: 20, featureSubsetStrategy: 0.5 }
    grid: { maxIter: [10, 20, 30, 40] }
    quick: { maxDepth: 4, maxIter: 6, stepSize: 0.3, featureSubsetStrategy: all }
tuning: ${tuning}
tuning_rows: 500000
gates:
  - { metric: rmse, beats_naive: true, severity: warn }
