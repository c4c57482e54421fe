title: Which flights get cancelled
order: 3
description: Scheduled flights, in the layout of the BTS on-time performance tables. Diverted flights are left out.
empty: No flights yet. Run `farehouse load ontime.flights FILE...` on on-time performance files from BTS, then `farehouse run`.

notices:
  - label: Synthetic data
    text: These figures come from generated files. They show how the report works, and say nothing about real flights.
    when: { file: '*synthetic*' }
  - label: Quick tuning
    text: The models were trained on one small setting each (tuning=quick), so they score below their best.
    when: { vars: { tuning: quick } }

columns:
  rate: { label: Share of flights cancelled, format: .2% }
  flights_12m: Flights in twelve months
  rate_12m: { label: Cancelled in twelve months, format: .2% }
  share: { format: .1% }
  null_share: { label: Share missing, format: .1% }
  carrier_name: Airline

queries:
  overview: |
    select *, 1 - rate as flown
    from (
      select sum(flights) as flights, sum(if(cancelled, flights, 0)) as cancellations, sum(if(cancelled, share, 0)) as rate
      from ontime.class_balance
      having sum(flights) > 0
    )
    cross join (
      select max_by(reason, share) as reason, max(share) as share from ontime.cancellation_reasons where reason <> 'unknown'
    )

  profile: |
    select column_name, nulls, nulls / row_count as null_share, distinct_values, minimum as least, maximum as greatest,
      mean as average, stddev as deviation
    from ontime.profile
    order by nulls desc, column_name

profiles: { ontime.flights: profile }

summary:
  - finding: How many flights are cancelled?
    from: overview
    headline: '{rate:.1%} of flights'
    text:
      - Of {flights} flights, **{cancellations}** were cancelled.
      - { when: reason, say: 'The commonest reason given is “{reason}”, for {share} of them.' }

  - finding: Which airline cancels most?
    sql: |
      select max_by(carrier_name, rate) as worst, max(rate) as highest, min_by(carrier_name, rate) as best,
        min(rate) as lowest, count(*) as airlines
      from (select * from ontime.cancellations_by_carrier where carrier is not null order by flights desc, carrier limit 10)
      having max(rate) > min(rate)
    empty: There are no two airlines whose rates differ.
    headline: '{worst}'
    text: >-
      Among the {airlines} busiest, {worst} cancelled **{highest:.2%}** of its flights, and {best} the fewest, at
      {lowest:.2%}. These are plain rates, which allow for neither routes, weather nor chance.

  - finding: Can a cancellation be foreseen?
    sql: |
      -- By way of JSON, since the scores of a model that an earlier release trained have no interval.
      select split = 'later' as is_later, value, bounds.lower, bounds.upper, bounds.lower is not null as has_interval,
        bounds.lower > 0.5 as is_better
      from (select *, from_json(to_json(struct(*)), 'lower double, upper double') as bounds from ontime.cancel_model_metrics)
      where metric = 'auc_roc' and split <> 'train' and value is not null
      order by is_later desc
    empty: There are too few cancellations to score a model on.
    headline:
      - { when: is_better, say: Better than by guessing }
      - { when: has_interval, unless: is_better, say: The data cannot tell }
      - { unless: has_interval, say: 'ROC AUC {value:.2f}' }
    text:
      - { when: is_later, say: 'On days after those that it learned from,' }
      - { unless: is_later, say: 'On flights that it had not seen,' }
      - the model ranks a cancelled flight above a flown one **{value:.0%}** of the time, where guessing gets 50%.
      - { when: has_interval, say: 'The 95% interval is {lower:.0%} to {upper:.0%}.' }

blocks:
  - chart: Cancellations by airline, busiest first
    sql: select * from ontime.cancellations_by_carrier order by flights desc
    y: carrier_name
    x: rate
    limit: 10
  - chart: Cancellations by month
    sql: |
      select date_format(make_date(2000, month, 1), 'MMM') as month, flights, cancellations, rate
      from ontime.cancellations_by_month as months
      order by months.month
    y: month
    x: rate

  - heading: Cancellations
  - text: >-
      {cancellations} of {flights} flights were cancelled. A model that never predicts a cancellation is therefore right
      {flown:.1%} of the time, so accuracy says little here.
    from: overview
  - chart: Flown and cancelled
    sql: select outcome, flights, share from ontime.class_balance order by flights desc
    y: outcome
    x: flights
  - chart: Reasons for cancelling
    sql: select reason, cancellations, share from ontime.cancellation_reasons order by cancellations desc
    empty: No flight was cancelled.
    y: reason
    x: { field: share, title: Share of cancellations }
  - chart: The busiest airlines
    sql: select * from ontime.top_carriers order by flights desc
    y: carrier_name
    x: flights
  - table: Reliability in the latest month, and in the twelve months that end with it
    sql: |
      select date_format(month, 'MMMM y') as latest_month, carrier, flights, rate, flights_12m, rate_12m
      from ontime.monthly_reliability
      where month = (select max(month) from ontime.monthly_reliability)
      order by rate_12m, carrier
    empty: No month has ended yet.
  - chart: Cancellations by airport of departure, busiest first
    sql: select * from ontime.cancellations_by_airport order by flights desc, airport
    y: airport
    x: rate
    limit: 12

  - models: Predicting a cancellation
    nodes:
      [
        ontime.cancel_logistic,
        ontime.cancel_tree,
        ontime.cancel_forest,
        ontime.cancel_gbt,
        ontime.cancel_model,
      ]
    label: cancelled
