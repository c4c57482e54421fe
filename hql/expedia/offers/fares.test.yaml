knows_the_federal_holidays:
  given:
    expedia.itineraries:
      - { flight_date: 2022-01-17 } # King, the third Monday
      - { flight_date: 2022-05-23 } # The Monday before Memorial Day
      - { flight_date: 2022-05-30 }
      - { flight_date: 2022-07-04 }
      - { flight_date: 2022-09-05 }
      - { flight_date: 2022-11-17 }
      - { flight_date: 2022-11-24 }
      - { flight_date: 2020-06-19 } # Juneteenth became one in 2021
  expect:
    - { flight_date: 2022-01-17, is_holiday: true }
    - { flight_date: 2022-05-23, is_holiday: false }
    - { flight_date: 2022-05-30, is_holiday: true }
    - { flight_date: 2022-07-04, is_holiday: true }
    - { flight_date: 2022-09-05, is_holiday: true }
    - { flight_date: 2022-11-17, is_holiday: false }
    - { flight_date: 2022-11-24, is_holiday: true }
    - { flight_date: 2020-06-19, is_holiday: false }

observes_a_weekend_holiday_on_the_nearest_weekday:
  given:
    expedia.itineraries:
      - { flight_date: 2022-06-19 } # A Sunday
      - { flight_date: 2022-06-20 }
      - { flight_date: 2021-12-31 } # The Friday before New Year's Day
      - { flight_date: 2022-01-03 }
      - { flight_date: 2022-07-05 }
  expect:
    - { flight_date: 2022-06-19, is_holiday: true }
    - { flight_date: 2022-06-20, is_holiday: true }
    - { flight_date: 2021-12-31, is_holiday: true }
    - { flight_date: 2022-01-03, is_holiday: false }
    - { flight_date: 2022-07-05, is_holiday: false }

judges_an_overnight_flight_by_local_times:
  given:
    expedia.itineraries:
      - leg_id: red-eye
        segments_departure_time_raw: 2022-05-01T22:15:00.000-07:00
        segments_arrival_time_raw: 2022-05-02T06:00:00.000-04:00
      - leg_id: lands after six
        segments_departure_time_raw: 2022-05-01T22:15:00.000-07:00
        segments_arrival_time_raw: 2022-05-02T06:01:00.000-04:00
      - leg_id: leaves before six
        segments_departure_time_raw: 2022-05-01T17:59:00.000-07:00
        segments_arrival_time_raw: 2022-05-02T02:00:00.000-04:00
      - leg_id: the last leg counts
        segments_departure_time_raw: 2022-05-01T18:00:00.000-07:00||2022-05-01T23:30:00.000-05:00
        segments_arrival_time_raw: 2022-05-01T22:40:00.000-05:00||2022-05-02T03:10:00.000-04:00
      - leg_id: no times
  expect:
    - { leg_id: red-eye, is_overnight: true }
    - { leg_id: lands after six, is_overnight: false }
    - { leg_id: leaves before six, is_overnight: false }
    - { leg_id: the last leg counts, is_overnight: true }
    - { leg_id: no times, is_overnight: null }

splits_an_offer_into_its_legs:
  given:
    expedia.itineraries:
      - { leg_id: three, segments_airline_name: Delta||United||Delta, segments_distance: 947.0||None||228 }
      - { leg_id: by its cabins, segments_cabin_code: coach||first }
      - { leg_id: by its flag, is_non_stop: true }
      - { leg_id: unknown, is_non_stop: false }
  expect:
    - { leg_id: three, legs: 3, airline: Delta, segments_distance: [947, null, 228] }
    - { leg_id: by its cabins, legs: 2 }
    - { leg_id: by its flag, legs: 1 }
    - { leg_id: unknown, legs: null }
