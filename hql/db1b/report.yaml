report_title: What it costs to fly in the United States
title: Moving staff south
order: 1
description: >-
  Which airline and quarter are cheapest for moving people to the destination states, and whether flying non-stop
  costs more. The layout is that of the BTS DB1B Market survey, a 10% sample of tickets. A market is one direction of
  a ticket, so every fare here is one way, for one person.
empty: No ticket data yet. Run `farehouse load db1b.bts_flight FILE...` on DB1B Market files from BTS, then `farehouse run`.

notices:
  - label: Synthetic data
    text: These figures come from generated files. They show how the report works, and say nothing about real flights.
    when: { file: '*synthetic*' }
  - label: Quick tuning
    text: The models were trained on one small setting each (tuning=quick), so they score below their best.
    when: { vars: { tuning: quick } }

columns:
  avg_fare: { label: Mean fare (US$), format: '$,.2f' }
  weighted_fare: { label: Mean fare per passenger (US$), format: '$,.2f' }
  fare: { label: Fare each, format: '$,.2f' }
  least_fare: { label: 'Each, 95% from', format: '$,.2f' }
  most_fare: { label: 'Each, 95% to', format: '$,.2f' }
  total: { label: Total, format: '$,.0f' }
  premium: { label: Against the average on the same route (US$), format: '+$,.2f' }
  raw_premium: { label: Raw difference (US$), format: '+$,.2f' }
  difference: { label: Against the average fare (US$), format: '+$,.2f' }
  diff: { label: Difference in mean fare (US$), format: '+$,.2f' }
  lower: { label: '95% from', format: '$,.2f' }
  upper: { label: '95% to', format: '$,.2f' }
  saving: { format: '$,.2f' }
  least_saving: { format: '$,.2f' }
  most_saving: { format: '$,.2f' }
  mean: { format: '$,.2f' }
  stddev: { label: Std. deviation, format: '$,.2f' }
  minimum: { format: '$,.2f' }
  q1: { label: Lower quartile, format: '$,.2f' }
  median: { format: '$,.2f' }
  q3: { label: Upper quartile, format: '$,.2f' }
  maximum: { format: '$,.2f' }
  correlation: { label: Pearson's r, format: .2f }
  f: { label: F, format: ',.1f' }
  welch_f: { label: Welch's F, format: ',.1f' }
  p: p
  welch_p: Welch's p
  p_adj: { label: Adjusted p, format: .4f }
  eta_squared: { label: Variance explained (η²), format: .2% }
  omega_squared: { label: ω², format: .2% }
  df_between: df between
  df_within: df within
  null_share: { label: Share missing, format: .1% }
  passengers: Passengers in the sample
  markets: Markets in the sample
  origin: From airport
  dest: Airport
  dest_state: Destination state
  carrier_name: Airline
  level_name: Choice
  distance: Distance (miles)
  carrier_change: Ticket changes carrier
  table_name: Table

queries:
  cheapest: |
    with ranked as (
      select
        *,
        count(*) over (partition by factor) as choices,
        -- A level with a note is too weakly measured to recommend, unless all are.
        row_number() over (partition by factor order by note is not null, lower is null, premium nulls last, level) as place
      from db1b.like_for_like
    )
    select
      best.factor,
      best.level_name as cheapest,
      best.choices,
      best.choices = 1 as is_alone,
      best.choices between 2 and 3 as has_few_choices,
      best.note,
      best.lower is not null and best.premium < 0 as is_measured,
      -best.premium as saving,
      -best.upper as least_saving,
      -best.lower as most_saving,
      -- The nearest other level that the data does not show to be dearer.
      min_by(other.level_name, if(gap.upper < 0, null, other.place)) as rival,
      min_by(other.level_name, other.place) as runner_up,
      min_by(-gap.diff, other.place) as lead
    from ranked as best
    left join ranked as other
      on other.factor = best.factor and other.place > 1 and other.premium is not null
      and (other.note is null or best.note is not null)
    left join db1b.like_for_like_contrasts as gap
      on gap.factor = best.factor and gap.level = best.level and gap.versus = other.level
    where best.place = 1
    group by all

  like_for_like: |
    select factor, level_name, premium, lower, upper, markets, note
    from db1b.like_for_like
    order by if(factor = 'quarter', level, ''), premium nulls last

  pairs: |
    with pairs as (
      select 1 as place, 'quarter' as factor, concat('Q', group_b, ' − Q', group_a) as pair, diff, lower, upper, p_adj
      from db1b.quarter_anova_pairs
      union all
      select 2, 'airline, for the four largest', concat(nvl(b.carrier_name, group_b), ' − ', nvl(a.carrier_name, group_a)),
        diff, lower, upper, p_adj
      from db1b.top_carrier_anova_pairs
      left join db1b.carrier_names as a on a.carrier = group_a
      left join db1b.carrier_names as b on b.carrier = group_b
      union all
      select 3, 'number of stops', concat(group_b, ' − ', group_a, ' stops'), diff, lower, upper, p_adj
      from db1b.stops_anova_pairs
      union all
      select 4, 'change of carrier', 'Change − none', diff, lower, upper, p_adj
      from db1b.carrier_change_anova_pairs
    )
    select factor, pair, diff, lower, upper, p_adj from pairs order by place, pair

  carrier_pairs: |
    select 'airlines' as factor, concat(nvl(b.carrier_name, group_b), ' − ', nvl(a.carrier_name, group_a)) as pair,
      diff, lower, upper, p_adj
    from db1b.carrier_anova_pairs
    left join db1b.carrier_names as a on a.carrier = group_a
    left join db1b.carrier_names as b on b.carrier = group_b
    order by abs(diff) desc

  profile: |
    select column_name, nulls, nulls / row_count as null_share, distinct_values, minimum as least, maximum as greatest,
      if(endswith(column_name, '_id'), null, mean) as average, if(average is null, null, stddev) as deviation
    from db1b.profile
    order by nulls desc, column_name

profiles: { db1b.bts_flight: profile }

summary:
  - answer: Which airline is cheapest?
    from: cheapest
    where: { factor: carrier }
    empty: The data cannot tell.
    headline: &headline
      - { unless: is_measured, say: The data cannot tell }
      - { when: is_measured, unless: rival, say: '{cheapest}' }
      - { when: [is_measured, rival], say: No clear difference }
    text:
      - &cannot_tell { when: [is_measured, rival], say: 'The data cannot tell. On these tickets,' }
      - when: is_measured
        say: >-
          {cheapest} costs **{saving} less** per passenger than the average airline on the same route
          (95% interval {least_saving} to {most_saving}).
      - &clear_lead
        when: [is_measured, runner_up]
        unless: rival
        say: It is clearly cheaper than the next, {runner_up}, by {lead:$,.2f}.
      - &no_clear_lead
        when: [is_measured, rival]
        say: But {rival} may be as cheap, since the interval of their difference includes zero.
      - &weakness { when: [is_measured, note], say: '{note}' }
      - { when: is_alone, say: 'The data cannot tell: {cheapest} is the only airline in it.' }
      - unless: [is_measured, is_alone]
        say: 'The data cannot tell: too few of its {choices} airlines sell the same routes to compare them.'

  - answer: Which quarter is cheapest?
    from: cheapest
    where: { factor: quarter }
    empty: The data cannot tell.
    headline: *headline
    text:
      - *cannot_tell
      - when: is_measured
        say: >-
          {cheapest} costs **{saving} less** per passenger than the average quarter on the same route and airline
          (95% interval {least_saving} to {most_saving}).
      - *clear_lead
      - *no_clear_lead
      - *weakness
      - { when: [is_measured, has_few_choices], say: 'Only {choices} of the four quarters are loaded.' }
      - { when: is_alone, say: 'The data cannot tell: only one quarter, {cheapest}, is loaded.' }
      - unless: [is_measured, is_alone]
        say: 'The data cannot tell: the {choices} quarters loaded have too few routes in common to compare them.'

  - answer: Does flying non-stop cost more?
    sql: |
      select abs(diff) as amount, lower, upper, -upper as least_saving, -lower as most_saving, diff,
        lower > 0 as is_dearer, upper < 0 as is_cheaper, city_pairs = 1 as is_one_route
      from db1b.like_for_like_contrasts
      where factor = 'stops' and level = 'non-stop' and versus = 'connecting' and lower is not null
    empty: 'The data cannot tell: too few routes in it have both non-stop and connecting tickets.'
    headline:
      - { when: is_dearer, say: 'Yes, {amount:$,.0f} more' }
      - { when: is_cheaper, say: 'No, {amount:$,.0f} less' }
      - { unless: [is_dearer, is_cheaper], say: No clear difference }
    text:
      - when: is_dearer
        say: >-
          Non-stop costs **{amount:$,.2f} more** per passenger than connecting, on the same route, airline and quarter
          (95% interval {lower} to {upper}).
      - when: is_cheaper
        say: >-
          Non-stop costs **{amount:$,.2f} less** per passenger than connecting, on the same route, airline and quarter
          (95% interval {least_saving} to {most_saving}).
      - unless: [is_dearer, is_cheaper]
        say: >-
          The data cannot tell. Non-stop differs from connecting by **{diff}** per passenger on the same route, airline
          and quarter, but the 95% interval ({lower} to {upper}) includes zero.
      - { when: is_one_route, say: 'That rests on one pair of airports, and may not hold on others.' }

blocks:
  - picker: 'Plan a move: the five cheapest options'
    sql: |
      with ranked as (
        select
          *,
          row_number() over (partition by origin, dest_state order by is_thin, weighted_fare, carrier, quarter) as place,
          sum(markets) over (partition by origin, dest_state) as traffic
        from db1b.relocation_options
      )
      select
        origin,
        dest_state,
        carrier_name,
        concat('Q', quarter) as quarter,
        case when is_non_stop then 'non-stop' when not is_non_stop then 'connecting' else 'any routing' end as flight,
        round(weighted_fare, 2) as fare,
        round(lower, 2) as least_fare,
        round(upper, 2) as most_fare,
        markets,
        if(is_thin, 'thin', 'enough') as evidence,
        is_thin
      from ranked
      where place <= 5
      order by traffic desc, origin, dest_state, place
    choose: [origin, dest_state]
    quantity: { label: People, default: 10 }
    totals: { total: fare }
    note:
      - '**{total}** for {quantity}, one way: {carrier_name}, {flight}, in {quarter}, at {fare} each.'
      - { when: is_thin, say: 'Few tickets stand behind any option here, so take it as a rough guide.' }

  - heading: Like for like
  - text: >-
      Airlines fly different routes, so their raw mean fares are no fair comparison. These figures compare tickets on
      the same route, and hold the other two choices fixed. They count each passenger, use the airline that sold the
      ticket, and leave out bulk fares and award tickets. A line is a 95% interval. A dash marks a choice that the data
      cannot compare, and the chart's table says why.
  - &premiums
    chart: Like for like, by airline
    from: like_for_like
    where: { factor: carrier }
    mark: interval
    y: level_name
    x: premium
    lower: lower
    upper: upper
    rules: [0]
  - chart: Raw means against like for like
    note: Where the two differ, the raw mean reflects an airline's routes and not its prices.
    sql: |
      select level_name, comparison, difference
      from db1b.like_for_like
      lateral view stack(2, 'Raw mean', raw_premium, 'Like for like', premium) as comparison, difference
      where factor = 'carrier'
      order by premium nulls last, level, comparison
    y: level_name
    x: difference
    color: comparison
    limit: 24
  - { <<: *premiums, chart: 'Like for like, by quarter', where: { factor: quarter } }
  - { <<: *premiums, chart: 'Like for like, non-stop or connecting', where: { factor: stops } }

  - heading: Who flies south
  - chart: Passengers by distance
    sql: |
      select concat(format_number(distance_group * 500 - 500, 0), '–', format_number(distance_group * 500 - 1, 0), ' miles') as distance,
        markets, passengers
      from db1b.passengers_by_distance
      order by distance_group nulls last
    y: distance
    x: passengers
  - chart: Passengers by destination state
    sql: select * from db1b.state_totals order by passengers desc
    y: dest_state
    x: passengers
  - table: The fare, on all southern trips and on the mid-range ones
    from: db1b.fare_summary
  - chart: Correlations on {trips} trips
    sql: |
      select if(table_name = 'southern_states', 'all southern', 'mid-range') as trips,
        replace(column_a, '_', ' ') as column_a, replace(column_b, '_', ' ') as column_b, correlation
      from db1b.correlations
      order by 1, 2, 3
    each: trips
    mark: heatmap
    x: column_a
    y: column_b
    color: { field: correlation, scale: { scheme: blueorange, domain: [-1, 1] } }

  - heading: Mean fares
  - text: Plain means over the mid-range trips, with nothing held fixed. The airline is the one that reported the ticket.
  - chart: By airline
    sql: select * from db1b.fare_by_carrier order by avg_fare
    y: carrier_name
    x: avg_fare
  - chart: By airline and quarter
    sql: |
      select carrier_name, concat('Q', quarter) as quarter, markets, passengers, avg_fare, weighted_fare
      from (select *, avg(avg_fare) over (partition by carrier_name) as overall from db1b.fare_by_carrier_quarter)
      order by overall, 1, 2
    mark: heatmap
    x: &quarters { field: quarter, sort: ascending }
    y: carrier_name
    color: avg_fare
  - chart: By quarter
    sql: select concat('Q', quarter) as quarter, markets, passengers, avg_fare, weighted_fare from db1b.fare_by_quarter order by 1
    y: quarter
    x: avg_fare
  - chart: By state and quarter
    sql: |
      select dest_state, concat('Q', quarter) as quarter, markets, passengers, avg_fare, weighted_fare
      from db1b.fare_by_state_quarter
      order by 1, 2
    mark: heatmap
    x: *quarters
    y: dest_state
    color: avg_fare
  - chart: By number of stops
    from: db1b.fare_by_stops
    y: { field: stops, type: ordinal }
    x: avg_fare
  - chart: By change of carrier
    note: A change of carrier is not the same as a stop.
    from: db1b.fare_by_carrier_change
    y: { field: carrier_change, title: Change }
    x: avg_fare
  - chart: By distance
    sql: |
      select concat(format_number(distance_group * 500 - 500, 0), '–', format_number(distance_group * 500 - 1, 0), ' miles') as distance,
        markets, passengers, avg_fare, weighted_fare
      from db1b.fare_by_distance
      order by distance_group nulls last
    y: distance
    x: avg_fare
  - chart: By the itinerary's geography
    sql: |
      select
        decode(int(itin_geo_type), 0, 'International', 1, 'Beyond the 48 states', 2, 'Within the 48 states') as geography,
        markets, passengers, avg_fare, weighted_fare
      from db1b.fare_by_geo_type
      order by itin_geo_type desc
    y: geography
    x: avg_fare
  - chart: By destination, busiest first
    sql: select * from db1b.fare_by_destination order by passengers desc, dest
    y: dest
    x: avg_fare
    limit: 12

  - heading: Are the differences real?
  - table: One-way ANOVA of the mid-range fare
    note: >-
      A small p says that a difference is not chance; the variance explained says how much it matters. Welch's test
      allows the groups to differ in spread.
    sql: |
      with tests as (
        select 'Reporting carrier' as factor, * from db1b.carrier_anova
        union all select 'Top four carriers', * from db1b.top_carrier_anova
        union all select 'Quarter', * from db1b.quarter_anova
        union all select 'Number of stops', * from db1b.stops_anova
        union all select 'Change of carrier', * from db1b.carrier_change_anova
      )
      select
        factor, df_between, df_within, f, if(p < 0.0001, '< 0.0001', format_number(p, 4)) as p, eta_squared,
        omega_squared, welch_f, if(welch_p < 0.0001, '< 0.0001', format_number(welch_p, 4)) as welch_p
      from tests
      order by eta_squared desc
  - &pairs
    chart: Pairs by {factor}
    note: Tukey-Kramer 95% intervals. One that crosses the dashed line shows no clear difference.
    from: pairs
    each: factor
    mark: interval
    y: pair
    x: diff
    lower: lower
    upper: upper
    rules: [0]
  - <<: *pairs
    chart: Pairs of all {factor}, widest gap first
    from: carrier_pairs
    limit: 12

  - models: Predicting a fare
    nodes: [db1b.fare_forest, db1b.fare_model]
    label: fare (US$)
