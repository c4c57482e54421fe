description: The chance that a flight is cancelled, from what is known when it is scheduled.
tags: [best]
table: ontime.scheduled_flights
algorithm: logistic
label: cancelled
key: [flight_date, carrier, flight_number, origin, dest, crs_dep_time]
weight: telling
derive:
  # A storm says little about other months, so training counts its cancellations half. This is no feature.
  telling: if(cancellation_code = 'B', 0.5, 1)
  city_pair: concat_ws('-', sort_array(array(origin, dest)))
  log_distance: ln(1 + distance)
  # The minutes allowed beyond cruising, which are many at congested airports.
  slack: crs_elapsed_time - distance / 8
  # 0 is December to February. A month that training has not seen still has its season.
  season: month % 12 div 3
  part_of_day: crs_dep_time div 400
  # Carriers give blocks of numbers to their regional partners, who cancel more.
  flight_block: flight_number div 1000
features:
  numeric: [log_distance, crs_dep_time, crs_arr_time, crs_elapsed_time, slack]
  one_hot: [carrier, weekday, season, month, part_of_day]
  # None is by date: how other flights fared that day is not known in advance.
  target:
    - origin
    - dest
    - city_pair
    - carrier
    - [carrier, flight_block]
    - [carrier, season]
    - [carrier, season, month]
# Cancellations are rare, so a level needs many flights before its own rate counts.
smoothing: 300
forbid: [cancellation_code]
split:
  test: 0.3
  later: { column: flight_date, share: 0.25, whole_year: true, from: '${ontime_later_from}' }
# Random folds favour a weaker penalty than this, but it carries over less well to months that training has not seen.
grid: { regParam: [0.03, 0.1] }
quick: { regParam: 0.03, maxIter: 10 }
tuning: ${tuning}
calibrate: true
gates:
  - { metric: auc_roc, beats_naive: true, severity: warn }
  # So high a score means that something known only afterwards has leaked in.
  - { metric: auc_roc, max: 0.9, severity: warn }
