looks_back_over_the_twelve_months_that_end_with_this_one:
  partition: 2024-03
  given:
    ontime.flights:
      - { month: 2023-03-01, carrier: AA, cancelled: true } # Thirteen months
      - { month: 2023-04-01, carrier: AA, cancelled: true }
      - { month: 2024-03-01, carrier: AA, cancelled: false }
      - { month: 2024-03-01, carrier: AA, cancelled: false }
      - { month: 2024-03-01, carrier: AA, cancelled: true }
      - { month: 2024-04-01, carrier: AA, cancelled: true }
  expect:
    - { month: 2024-03-01, flights: 3, rate: 0.333333333333, flights_12m: 4, rate_12m: 0.5 }

leaves_out_diverted_flights_and_carriers_that_did_not_fly_in_the_month:
  partition: 2024-03
  given:
    ontime.flights:
      - { month: 2024-02-01, carrier: UA, cancelled: false }
      - { month: 2024-03-01, carrier: UA, cancelled: false, diverted: true }
      - { month: 2024-03-01, carrier: DL, cancelled: false }
  expect:
    - { carrier: DL, flights: 1 }
