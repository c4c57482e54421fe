title: What drives a ticket's price
order: 2
description: >-
  One-way offers, in the layout of the Expedia searches that Dillon Wong collected in 2022. A fare is the total for one
  person, with taxes and fees. These are prices on offer, and not tickets sold.
empty: No offers yet. Run `farehouse load expedia.itineraries FILE...` on Kaggle's `dilwong/flightprices`, then `farehouse run`.

notices:
  - label: Synthetic data
    text: These figures come from generated files. They show how the report works, and say nothing about real flights.
    when: { file: '*synthetic*' }
  - label: Quick tuning
    text: The models were trained on one small setting each (tuning=quick), so they score below their best.
    when: { vars: { tuning: quick } }

columns:
  avg_fare: { label: Mean fare (US$), format: '$,.2f' }
  bin_start: { label: Total fare (US$), format: '$,.0f' }
  bin_end: { label: Up to (US$), format: '$,.0f' }
  mean: { format: '$,.2f' }
  stddev: { label: Std. deviation, format: '$,.2f' }
  minimum: { format: '$,.2f' }
  lower_whisker: { format: '$,.2f' }
  q1: { label: Lower quartile, format: '$,.2f' }
  median: { format: '$,.2f' }
  q3: { label: Upper quartile, format: '$,.2f' }
  upper_whisker: { format: '$,.2f' }
  maximum: { format: '$,.2f' }
  lower_fence: { format: '$,.2f' }
  upper_fence: { format: '$,.2f' }
  share: { label: Share of offers, format: .1% }
  null_share: { label: Share missing, format: .1% }
  correlation: { label: Pearson's r, format: .2f }
  measured_correlation: { label: r without filled distances, format: .2f }
  mean_saving: { label: Saving a trip against buying now (US$), format: '+$,.2f' }
  expected_saving: { label: Waiting should save, format: '+$,.2f' }
  lower: { label: '95% from', format: '$,.2f' }
  upper: { label: '95% to', format: '$,.2f' }
  wait_share: { label: Share of searches that wait, format: .0% }
  total_fare: { label: Cheapest fare, format: '$,.2f' }
  starting_airport: From
  destination_airport: To
  is_refundable: Refundable
  weekday_name: Day
  table_name: Table

queries:
  overview: |
    select
      offers, mean, q1, median, q3, outliers, outliers / offers as share, lower_fence, upper_fence, duplicates, correlation,
      decode(closest, 'seats_remaining', 'the number of seats left', 'total_travel_distance', 'its distance',
        'legs', 'the number of legs', 'duration_minutes', 'its duration', 'days_until_flight', 'how far ahead it is booked') as driver
    from expedia.fare_summary
    cross join (select duplicates from expedia.duplicates)
    cross join (
      select max_by(column_b, abs(correlation)) as closest, max_by(correlation, abs(correlation)) as correlation
      from expedia.correlations
      where table_name = 'clean_fares' and column_a = 'total_fare' and column_b not in ('total_fare', 'base_fare')
    )
    where table_name = 'clean_fares' and offers > 0

  waiting: |
    select
      model.trips,
      model.wait_days,
      model.wait_share,
      model.mean_saving,
      abs(model.mean_saving) as amount,
      model.lower,
      model.upper,
      abs(always.mean_saving) as always_amount,
      hindsight.mean_saving as hindsight,
      always.trips as repeated_trips,
      always.trips < 30 as has_few_trips,
      always.trips >= 30 and model.trips < 30 as has_no_model,
      model.trips >= 30 as is_measured,
      model.trips >= 30 and model.lower > 0 as saves,
      model.trips >= 30 and model.upper < 0 as loses,
      model.wait_share > 0.5 as mostly_waits,
      model.wait_share = 0 as never_waits,
      always.lower > 0 as always_saves,
      always.upper < 0 as always_loses
    from expedia.wait_policy as model
    join expedia.wait_policy as always on always.policy = 'always_wait'
    join expedia.wait_policy as hindsight on hindsight.policy = 'hindsight'
    where model.policy = 'model'

  policies: |
    select decode(policy, 'buy_now', 'Buy now', 'always_wait', 'Always wait', 'model', 'Ask the model', 'Hindsight') as policy,
      mean_saving, lower, upper, wait_share, trips, searches
    from expedia.wait_policy
    where trips > 0
    order by mean_saving desc

  correlations: |
    with named as (
      select map(
        'total_fare', 'fare', 'base_fare', 'base fare', 'seats_remaining', 'seats left', 'total_travel_distance', 'miles',
        'legs', 'legs', 'duration_minutes', 'minutes', 'days_until_flight', 'days ahead'
      ) as names
    )
    select table_name, names[column_a] as column_a, names[column_b] as column_b, correlation
    from expedia.correlations
    cross join named
    order by array_position(array('clean_fares', 'trimmed_fares', 'busy_route_fares'), table_name),
      array_position(map_values(names), column_a), array_position(map_values(names), column_b)

  profile: |
    select column_name, nulls, nulls / row_count as null_share, distinct_values, minimum as least, maximum as greatest,
      mean as average, stddev as deviation
    from expedia.profile
    order by nulls desc, column_name

profiles: { expedia.itineraries: profile }

summary:
  - answer: Buy now, or wait?
    from: waiting
    empty: The data cannot tell.
    headline:
      - { unless: is_measured, say: The data cannot tell }
      - { when: saves, unless: mostly_waits, say: Usually buy now }
      - { when: [saves, mostly_waits], say: Usually wait }
      - { when: loses, say: The model loses }
      - { when: is_measured, unless: [saves, loses], say: No clear gain }
    text:
      - when: has_few_trips
        say: >-
          The data cannot tell: it has too few repeated searches. It takes 30 trips that were searched in the held-out
          days and again {wait_days} days later, and there are {repeated_trips}.
      - when: has_no_model
        say: 'The data cannot tell: it has too few repeated searches before the held-out days to train a model on.'
      - when: saves
        say: >-
          Waiting {wait_days} days when the model says so, on {wait_share} of searches, **saved {amount:$,.2f}** a trip
          against buying now (95% interval {lower} to {upper}).
      - when: loses
        say: >-
          Waiting {wait_days} days when the model says so **lost {amount:$,.2f}** a trip against buying now (95%
          interval {lower} to {upper}).
      - when: is_measured
        unless: [saves, loses, never_waits]
        say: >-
          The data cannot tell. Waiting {wait_days} days when the model says so came to **{mean_saving}** a trip against
          buying now, but the 95% interval ({lower} to {upper}) includes zero.
      - {
          when: [is_measured, never_waits],
          say: 'The model found no search on which to wait {wait_days} days.',
        }
      - { when: always_loses, unless: has_few_trips, say: 'Always waiting lost {always_amount:$,.2f}.' }
      - { when: always_saves, unless: has_few_trips, say: 'Always waiting saved {always_amount:$,.2f}.' }
      - { unless: [has_few_trips, always_loses, always_saves], say: Always waiting made no clear difference. }
      - { when: is_measured, say: 'Hindsight would have saved {hindsight:$,.2f}.' }

  - finding: What does a ticket cost?
    from: overview
    headline: '{median:$,.0f}, typically'
    text:
      - Across {offers} offers the median fare is **{median}**, and the middle half lie between {q1} and {q3}.
      - {
          when: driver,
          say: 'Of the figures known about a trip, {driver} goes most closely with its fare (r = {correlation}).',
        }

  - finding: Can a fare be predicted?
    sql: |
      -- By way of JSON, since the scores of a model that an earlier release trained have no interval.
      select split = 'later' as is_later, value, naive_value, bounds.lower, bounds.upper,
        bounds.upper < naive_value as is_better, bounds.lower is not null as has_interval
      from (select *, from_json(to_json(struct(*)), 'lower double, upper double') as bounds from expedia.fare_model_metrics)
      where metric = 'mae' and split <> 'train' and value is not null
      order by is_later desc
    empty: There are too few offers to train a model on.
    headline: '{value:$,.0f} off, on average'
    text:
      - { when: is_later, say: 'On days after those that it learned from,' }
      - { unless: is_later, say: 'On flights that it had not seen,' }
      - the model misses a fare by **{value:$,.2f}** on average.
      - { when: has_interval, say: 'The 95% interval is {lower} to {upper}.' }
      - Guessing the route's mean fare misses by {naive_value:$,.2f}.
      - { when: has_interval, unless: is_better, say: The model is not clearly better than that. }

blocks:
  - chart: What waiting saves
    note: On the held-out days. A line is a 95% interval. No traveller has hindsight, so that is the most there was to gain.
    from: policies
    empty: No trip was searched both in the held-out days and again after the wait.
    mark: interval
    y: policy
    x: mean_saving
    lower: lower
    upper: upper
    rules: [0]
  - chart: Mean fare by airline of the first leg
    sql: select * from expedia.fare_by_airline order by avg_fare
    y: airline
    x: avg_fare

  - heading: Buy or wait
  - text: >-
      A trip is a route and a flight date, and its fare is the cheapest that a search showed. The model predicts what
      waiting will save from that day's searches and earlier ones. It is scored on the last fifth of the search dates
      that have an outcome, and learns only from outcomes that were known before them.
  - picker: Advice for the newest searches
    sql: |
      select starting_airport, destination_airport, flight_date, search_date, total_fare, advice, expected_saving
      from (select *, count(*) over (partition by starting_airport, destination_airport) as flights from expedia.wait_advice)
      where expected_saving is not null
      order by flights desc, 1, 2, expected_saving desc, flight_date
    empty: There is no model to give advice.
    choose: [starting_airport, destination_airport]
    note: >-
      Flights with the most to gain from waiting come first, and one that leaves within the wait gains nothing. The advice
      is only as good as the model's saving in the table below.
  - table: Each policy on the held-out days
    from: policies
    empty: No trip was searched both in the held-out days and again after the wait.

  - heading: How fares spread
  - text: >-
      After {duplicates} exact duplicates are dropped, {offers} offers remain, with a mean fare of {mean}. {outliers} of
      them ({share}) lie outside the fences of {lower_fence} and {upper_fence}, which stand 1.5 interquartile ranges
      beyond the quartiles. Each box below spans the middle half of its fares, and its whiskers reach the last fare
      inside its own fences.
    from: overview
  - chart: Offers by fare
    note:
      - A dashed line is a fence.
      - { when: tail_offers, say: '{tail_offers} offers, up to {maximum}, lie beyond the right edge.' }
    sql: |
      with bins as (
        select bins.*, if(lower_fence > 0, lower_fence, null) as lower_fence, upper_fence, maximum,
          bin_start > 2 * upper_fence as is_tail
        from expedia.fare_histogram as bins
        join expedia.fare_summary on table_name = 'clean_fares'
      ),
      counted as (select *, sum(if(is_tail, offers, null)) over () as tail_offers from bins)
      select bin_start, bin_end, offers, lower_fence, upper_fence, maximum, tail_offers
      from counted
      where not is_tail
      order by bin_start
    x: bin_start
    x2: bin_end
    y: offers
    rules: [lower_fence, upper_fence]
  - chart: Fare by {factor}
    sql: |
      select
        decode(factor, 'distance', 'distance in miles', 'airport', 'airport of departure', 'stops', 'number of stops',
          'seats', 'seats left', 'equipment', 'equipment, commonest first') as factor,
        level, offers, lower_whisker, q1, median, q3, upper_whisker, outliers
      from expedia.fare_spread as spread
      order by array_position(array('distance', 'stops', 'seats', 'airport', 'equipment'), spread.factor), position,
        if(spread.factor = 'airport', median, -offers), level
    each: factor
    limit: 16
    mark: box
    y: level
    x: { field: median, title: Total fare (US$) }
    lower: lower_whisker
    q1: q1
    q3: q3
    upper: upper_whisker
  - table: The fare in each cleaned table
    sql: |
      select table_name, 'all' as fares, offers, mean, stddev, minimum, q1, median, q3, maximum from expedia.fare_summary
      union all
      select table_name, 'within the fences', inner_offers, inner_mean, inner_stddev, inner_minimum, inner_q1,
        inner_median, inner_q3, inner_maximum
      from expedia.fare_summary
      order by 1, 2

  - heading: Mean fares
  - text: Plain means, with nothing else held fixed. Except by the airlines of all legs, they leave out extreme fares.
  - chart: By the airlines of all legs, commonest first
    sql: select replace(replace(airline_mix, ' Airlines', ''), ' Airways', '') as airlines, offers, avg_fare from expedia.fare_by_airline_mix order by offers desc, 1
    y: airlines
    x: avg_fare
    limit: 12
  - chart: By month of the flight
    sql: |
      select date_format(make_date(2000, month, 1), 'MMM') as month, offers, avg_fare
      from expedia.fare_by_month as months
      order by months.month
    y: month
    x: avg_fare
  - chart: By day of the flight
    sql: select weekday_name, offers, avg_fare from expedia.fare_by_weekday order by weekday
    y: weekday_name
    x: avg_fare
  - chart: By cabin
    sql: select * from expedia.fare_by_cabin order by avg_fare
    y: cabin
    x: avg_fare
  - chart: By number of stops
    from: expedia.fare_by_stops
    y: { field: stops, type: ordinal }
    x: avg_fare
  - table: Refundable or not
    from: expedia.fare_by_refundable

  - heading: The busier routes
  - text: The busier half of the routes, with the latest offer for each flight.
  - chart: Share by airport of {role}
    sql: select * from expedia.airport_shares order by role desc, share desc, airport
    each: role
    y: airport
    x: share
  - chart: Peak season, non-stop and basic economy
    sql: |
      select decode(flag, 'is_basic_economy', 'Basic economy', 'is_non_stop', 'Non-stop', 'June to August') as flag, offers, share
      from expedia.flag_shares
      order by share desc
    y: flag
    x: share
  - chart: Does a longer way round cost more?
    note: Each dot is a route. Above the dashed line, its longer itineraries are the dearer ones.
    sql: |
      select concat(starting_airport, '–', destination_airport) as route, offers, correlation, measured_correlation
      from expedia.route_correlations
      where correlation is not null
      order by correlation desc
    empty: No route has offers of different lengths.
    mark: point
    x: { field: offers, title: Offers on the route }
    y: { field: correlation, title: Distance against fare (Pearson's r), scale: { domain: [-1, 1] } }
    rules: [0]

  - heading: Correlations
  - chart: Correlations in {table_name}
    from: correlations
    each: table_name
    mark: heatmap
    x: column_a
    y: column_b
    color: { field: correlation, scale: { scheme: blueorange, domain: [-1, 1] } }

  - models: Predicting a fare
    nodes:
      [expedia.fare_linear, expedia.fare_forest, expedia.route_linear, expedia.route_gbt, expedia.fare_model]
    label: fare (US$)
    note: >-
      Each baseline follows a published study and has its own cut of the offers, so compare each model with the naive
      predictor on its own row.

  - models: Predicting a saving
    nodes: [expedia.wait_model]
    label: saving (US$)

  - models: Kinds of offer
    nodes: [expedia.fare_clusters]
