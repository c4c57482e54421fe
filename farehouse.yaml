name: flights

# Override any of these for one run with --var name=value.
vars:
  # db1b: the states that staff move to, by name.
  destination_states: [Texas, North Carolina, Tennessee, Virginia, Florida, Georgia]
  # db1b: the mid-range trips, in bands of 500 miles. 2 and 3 are 500 to 1,499 miles.
  distance_groups: [2, 3]
  # db1b: a fare under this many dollars is an award ticket, and is left out of the answers.
  min_fare: 20
  # db1b: an option that rests on fewer markets than this is marked as thin.
  min_markets: 10
  # expedia: the width of a histogram bin, in dollars.
  fare_bin_width: 25
  # expedia: how many days a traveller who does not buy now waits.
  wait_days: 3
  # ml: what boosts the best models' trees. `xgboost` needs it in the cluster's Python; `gbt` is MLlib's own.
  booster: xgboost
  # ml: `full` searches each model's grid by cross-validation; `quick` trains one small setting.
  tuning: full
  # ontime: the first date of the period that its models hold out. `auto` is the last calendar year when several are
  # loaded, and otherwise the last quarter of the dates.
  ontime_later_from: auto

# Run these with `farehouse schedule`. To hear of a failure, add `on_failure: { webhook: URL }`.
schedules:
  nightly:
    cron: '0 2 * * *'
    timezone: America/Chicago
    exclude: [kind:ml+]
    report: true
  retrain:
    cron: '0 4 * * sun'
    timezone: America/Chicago
    select: [+kind:ml+]
    report: true
