description: >-
  One row per one-way offer on Expedia among 16 US airports in 2022, as collected by Dillon Wong (Kaggle dilwong/flightprices).

# Names match whatever their case and punctuation, so leg_id is Kaggle's legId.
columns:
  leg_id: { type: string, description: The itinerary. It repeats across search dates. }
  search_date: { type: date, required: true }
  flight_date: { type: date, required: true }
  starting_airport: { type: string, required: true }
  destination_airport: { type: string, required: true }
  fare_basis_code: string
  travel_duration: { type: int, duration: minutes, description: Minutes. }
  elapsed_days: int
  is_basic_economy: boolean
  is_refundable: boolean
  is_non_stop: boolean
  base_fare: { type: 'decimal(10,2)', description: Dollars before taxes and fees. }
  total_fare: { type: 'decimal(10,2)', required: true, description: Dollars. }
  seats_remaining: int
  total_travel_distance: { type: int, description: Miles. }
  segments_departure_time_epoch_seconds:
    type: string
    description: Like every `segments_` column, one item per leg, joined by `||`.
  segments_departure_time_raw: string
  segments_arrival_time_epoch_seconds: string
  segments_arrival_time_raw: string
  segments_arrival_airport_code: string
  segments_departure_airport_code: string
  segments_airline_name: string
  # NA is North American Airlines.
  segments_airline_code: { type: string, nulls: ['NULL', 'null', None, NaN, nan, N/A, '#N/A', <NA>, \N] }
  segments_equipment_description: string
  segments_duration_in_seconds: string
  segments_distance: string
  segments_cabin_code: string

text_nulls: [NA, 'NULL', 'null', None, NaN, nan, N/A, '#N/A', <NA>, \N]
rules:
  # An airport's code has three letters, so lists of as many airports are as long.
  as_many_arrivals_as_departures: octet_length(segments_arrival_airport_code) = octet_length(segments_departure_airport_code)
key: [leg_id, search_date, flight_date, starting_airport, destination_airport, total_fare]
# Every run loads what has arrived here.
watch: incoming/expedia

layouts:
  # prettier-ignore
  kaggle: [
    legId, searchDate, flightDate, startingAirport, destinationAirport, fareBasisCode, travelDuration, elapsedDays,
    isBasicEconomy, isRefundable, isNonStop, baseFare, totalFare, seatsRemaining, totalTravelDistance,
    segmentsDepartureTimeEpochSeconds, segmentsDepartureTimeRaw, segmentsArrivalTimeEpochSeconds, segmentsArrivalTimeRaw,
    segmentsArrivalAirportCode, segmentsDepartureAirportCode, segmentsAirlineName, segmentsAirlineCode,
    segmentsEquipmentDescription, segmentsDurationInSeconds, segmentsDistance, segmentsCabinCode,
  ]
