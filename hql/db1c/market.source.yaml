description: >-
  One row per market (one direction of a ticket) in the DB1C Market table of the US Bureau of Transportation Statistics, a 40%
  sample of tickets. It replaced DB1B, a 10% sample, in July 2025.

columns:
  itin_id: { type: bigint, description: The ticket. Both directions of a trip share it. }
  mkt_id: bigint
  market_coupons: { type: int, aliases: [MktCoupons] }
  report_year: { type: int, required: true, aliases: [RpYear] }
  report_month: { type: int, required: true, aliases: [RpMonth] }
  flight_year: { type: int, aliases: [SchFlYear] }
  flight_month: { type: int, aliases: [SchFlMonth] }
  origin: { type: string, required: true }
  origin_state: { type: string, aliases: [OriginStateName, OriginState], description: By name or by code. }
  dest: { type: string, required: true }
  dest_state: { type: string, aliases: [DestStateName, DestState], description: By name or by code. }
  airport_group: { type: string, description: 'The airports in order, joined by `:`.' }
  reporting_carrier: { type: string, aliases: [RpCarrier] }
  issuing_carrier: string
  marketing_carrier: { type: string, aliases: [MktCarrier] }
  carrier_group: { type: string, aliases: [MktCarrierGroup] }
  carrier_change: { type: boolean, aliases: [MktCarrierChange] }
  operating_carrier: { type: string, aliases: [OpCarrier] }
  nonstop: { type: boolean, description: A market of one coupon can still have a stop. }
  passengers: { type: int, required: true, description: In the sample. }
  # Not decimal: a share of a ticket's price need not be whole cents.
  fare: { type: double, required: true, aliases: [MktAmount], description: 'Dollars, with tax.' }
  tax: { type: double, aliases: [MktTax] }
  purchase_window: { type: string, aliases: [PurchaseWindowGroup], nulls: ['Null', 'NULL'] }
  distance_group: { type: int, aliases: [MktDistanceGroup], description: In bands of 500 miles. }
  miles_flown: { type: double, aliases: [MilesTraveled] }
  itin_geo_type: int
  mkt_geo_type: int

rules:
  report_month_is_1_to_12: report_month between 1 and 12
key: [report_year, report_month, itin_id, origin, dest, passengers, fare]
# Every run loads what has arrived here.
watch: incoming/db1c
