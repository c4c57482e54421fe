description: One row per scheduled flight in the on-time performance tables of the US Bureau of Transportation Statistics.

# Names match whatever their case and punctuation, so crs_dep_time is both CRSDepTime and CRS_DEP_TIME.
columns:
  flight_date:
    { type: date, required: true, aliases: [FL_DATE], derive: 'make_date(year, month_of_year, day)' }
  carrier:
    type: string
    description: The operating carrier, or the marketing carrier where the file names no other.
    # prettier-ignore
    aliases: [
      Operating_Airline, OP_UNIQUE_CARRIER, Reporting_Airline, UniqueCarrier,
      IATA_Code_Operating_Airline, OP_CARRIER, IATA_CODE_Reporting_Airline, carrier, AIRLINE_CODE,
      Marketing_Airline_Network, MKT_UNIQUE_CARRIER, IATA_Code_Marketing_Airline, MKT_CARRIER, AIRLINE,
    ]
    # NA is North American Airlines.
    nulls: ['NULL', 'null', None, NaN, nan, N/A, '#N/A', <NA>, \N]
  flight_number:
    type: int
    # prettier-ignore
    aliases: [
      Flight_Number_Operating_Airline, OP_CARRIER_FL_NUM, Flight_Number_Reporting_Airline, FlightNum, FL_NUM, FL_NUMBER,
      flight_number, Flight_Number_Marketing_Airline, MKT_CARRIER_FL_NUM,
    ]
  origin: { type: string, required: true, aliases: [ORIGIN_AIRPORT] }
  dest: { type: string, required: true, aliases: [DESTINATION_AIRPORT, DEST_AIRPORT, Destination] }
  crs_dep_time:
    type: int
    aliases: [SCHEDULED_DEPARTURE]
    description: Scheduled local time. Like every clock time here it is as BTS writes it, so 619 is 06:19.
  dep_time: { type: int, aliases: [DEPARTURE_TIME] }
  dep_delay: { type: int, aliases: [DEPARTURE_DELAY], description: Minutes. Negative is early. }
  taxi_out: int
  wheels_off: int
  wheels_on: int
  taxi_in: int
  crs_arr_time: { type: int, aliases: [SCHEDULED_ARRIVAL] }
  arr_time: { type: int, aliases: [ARRIVAL_TIME] }
  arr_delay: { type: int, aliases: [ARRIVAL_DELAY] }
  cancelled: { type: boolean, required: true, aliases: [Canceled] }
  cancellation_code:
    type: string
    aliases: [CANCELLATION_REASON]
    description: A carrier, B weather, C air system, D security.
  diverted: boolean
  crs_elapsed_time: { type: int, aliases: [SCHEDULED_TIME] }
  actual_elapsed_time: { type: int, aliases: [ELAPSED_TIME] }
  air_time: int
  distance: { type: int, description: Miles. }
  carrier_delay: { type: int, aliases: [AIRLINE_DELAY, DELAY_DUE_CARRIER] }
  weather_delay: { type: int, aliases: [DELAY_DUE_WEATHER] }
  nas_delay: { type: int, aliases: [AIR_SYSTEM_DELAY, DELAY_DUE_NAS] }
  security_delay: { type: int, aliases: [DELAY_DUE_SECURITY] }
  late_aircraft_delay: { type: int, aliases: [DELAY_DUE_LATE_AIRCRAFT] }
  month:
    type: date
    description: The first day of the flight's month. Filter on it to read only that month's files.
    derive: trunc(flight_date, 'month')
    # The files' own Month is a number from 1 to 12.
    from_file: false

partition: { by: month, every: month }

inputs:
  year: int
  month_of_year: { type: int, aliases: [Month] }
  day: { type: int, aliases: [DayofMonth] }

text_nulls: [NA, 'NULL', 'null', None, NaN, nan, N/A, '#N/A', <NA>, \N]
slash_dates: month_first
key: [flight_date, carrier, flight_number, origin, dest, crs_dep_time]
# Every run loads what has arrived here.
watch: incoming/ontime

layouts:
  # prettier-ignore
  asa: [
    Year, Month, DayofMonth, DayOfWeek, DepTime, CRSDepTime, ArrTime, CRSArrTime, UniqueCarrier, FlightNum, TailNum,
    ActualElapsedTime, CRSElapsedTime, AirTime, ArrDelay, DepDelay, Origin, Dest, Distance, TaxiIn, TaxiOut, Cancelled,
    CancellationCode, Diverted, CarrierDelay, WeatherDelay, NASDelay, SecurityDelay, LateAircraftDelay,
  ]
  # prettier-ignore
  kaggle: [
    FL_DATE, OP_CARRIER, OP_CARRIER_FL_NUM, ORIGIN, DEST, CRS_DEP_TIME, DEP_TIME, DEP_DELAY, TAXI_OUT, WHEELS_OFF, WHEELS_ON,
    TAXI_IN, CRS_ARR_TIME, ARR_TIME, ARR_DELAY, CANCELLED, CANCELLATION_CODE, DIVERTED, CRS_ELAPSED_TIME, ACTUAL_ELAPSED_TIME,
    AIR_TIME, DISTANCE, CARRIER_DELAY, WEATHER_DELAY, NAS_DELAY, SECURITY_DELAY, LATE_AIRCRAFT_DELAY,
  ]
