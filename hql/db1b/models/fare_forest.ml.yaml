description: A random forest on what a market's record says besides its route, as in the published study.
tags: [baseline]
table: db1b.southern_states
algorithm: forest
label: fare
key: [itin_id, mkt_id]
features:
  numeric: [market_coupons, quarter, carrier_change, bulk_fare, passengers, miles_flown]
  indexed: [dest_state, reporting_carrier, itin_geo_type, mkt_geo_type]
split: { test: 0.3 }
params: { numTrees: 30 }
grid: { maxDepth: [15, 22, 30] }
quick: { numTrees: 10, maxDepth: 5 }
tuning: ${tuning}
