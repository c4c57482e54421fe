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
  - text:
      - Across {offers} offers the median fare is **{median}**, and the middle half lie between {q1} and {q3}.
      - {
          when: driver,
          say: 'Of the figures known about a trip, {driver} goes most closely with its fare (r = {correlation}).',
        }
    from: overview

blocks:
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
  - chart: By airline of the first leg
    sql: select * from expedia.fare_by_airline order by avg_fare
    y: airline
    x: avg_fare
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

  - models: Kinds of offer
    nodes: [expedia.fare_clusters]
