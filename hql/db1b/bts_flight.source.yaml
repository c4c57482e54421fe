description: >-
  One row per market (one direction of a ticket) in the DB1B Market table of the US Bureau of Transportation Statistics, a 10%
  sample of tickets.

# Aliases are the names in the pre-zipped downloads, then those of a TranStats field selection.
columns:
  itin_id: { type: bigint, description: The ticket. Both directions of a trip share it. }
  mkt_id: { type: bigint, aliases: [MARKET_ID] }
  market_coupons:
    { type: int, aliases: [MktCoupons], description: The flights in this market. One is non-stop. }
  year: { type: int, required: true }
  quarter: { type: int, required: true }
  origin: { type: string, required: true }
  origin_state:
    type: string
    description: By name.
    # The pre-zipped OriginState is the abbreviation, so it comes after the columns that hold the name.
    aliases: [OriginStateName, ORIGIN_STATE_NM, OriginState, ORIGIN_STATE_ABR]
    # prettier-ignore
    replace: &states {
        AL: Alabama, AK: Alaska, AZ: Arizona, AR: Arkansas, CA: California, CO: Colorado, CT: Connecticut, DE: Delaware,
        DC: District of Columbia, FL: Florida, GA: Georgia, HI: Hawaii, ID: Idaho, IL: Illinois, IN: Indiana, IA: Iowa,
        KS: Kansas, KY: Kentucky, LA: Louisiana, ME: Maine, MD: Maryland, MA: Massachusetts, MI: Michigan, MN: Minnesota,
        MS: Mississippi, MO: Missouri, MT: Montana, NE: Nebraska, NV: Nevada, NH: New Hampshire, NJ: New Jersey,
        NM: New Mexico, NY: New York, NC: North Carolina, ND: North Dakota, OH: Ohio, OK: Oklahoma, OR: Oregon,
        PA: Pennsylvania, RI: Rhode Island, SC: South Carolina, SD: South Dakota, TN: Tennessee, TX: Texas, UT: Utah,
        VT: Vermont, VA: Virginia, WA: Washington, WV: West Virginia, WI: Wisconsin, WY: Wyoming, PR: Puerto Rico,
        VI: U.S. Virgin Islands, TT: U.S. Pacific Trust Territories and Possessions,
      }
  dest: { type: string, required: true, aliases: [Destination] }
  dest_state:
    type: string
    description: By name.
    aliases: [DestStateName, DEST_STATE_NM, DestState, DEST_STATE_ABR]
    replace: *states
  airport_group: { type: string, description: 'The airports in order, joined by `:`.' }
  carrier_change:
    type: boolean
    aliases: [TkCarrierChange]
    description: More than one carrier sold the flights. That is not the same as a stop.
  # NA is North American Airlines.
  carrier_group:
    {
      type: string,
      aliases: [TkCarrierGroup],
      nulls: &not_na ['NULL', 'null', None, NaN, nan, N/A, '#N/A', <NA>, \N],
    }
  reporting_carrier: { type: string, aliases: [RPCarrier], nulls: *not_na }
  ticket_carrier:
    type: string
    aliases: [TkCarrier]
    nulls: *not_na
    description: The carrier that sold the ticket, or 99 where several did.
  bulk_fare: boolean
  passengers: { type: int, required: true }
  fare:
    {
      type: 'decimal(10,2)',
      required: true,
      aliases: [MktFare, MARKET_FARE],
      description: Dollars per passenger.,
    }
  distance_group:
    { type: int, aliases: [MktDistanceGroup, MARKET_DISTANCE_GROUP], description: In bands of 500 miles. }
  miles_flown: { type: int, aliases: [MktMilesFlown, MARKET_MILES_FLOWN] }
  itin_geo_type: int
  mkt_geo_type: { type: int, aliases: [MARKET_GEO_TYPE] }

text_nulls: [NA, 'NULL', 'null', None, NaN, nan, N/A, '#N/A', <NA>, \N]
rules:
  quarter_is_1_to_4: quarter between 1 and 4
key: [year, quarter, itin_id, origin, dest, passengers, fare]
# Every run loads what has arrived here.
watch: incoming/db1b

layouts:
  # prettier-ignore
  pre-zipped: [
    ItinID, MktID, MktCoupons, Year, Quarter, OriginAirportID, OriginAirportSeqID, OriginCityMarketID, Origin, OriginCountry,
    OriginStateFips, OriginState, OriginStateName, OriginWac, DestAirportID, DestAirportSeqID, DestCityMarketID, Dest,
    DestCountry, DestStateFips, DestState, DestStateName, DestWac, AirportGroup, WacGroup, TkCarrierChange, TkCarrierGroup,
    OpCarrierChange, OpCarrierGroup, RPCarrier, TkCarrier, OpCarrier, BulkFare, Passengers, MktFare, MktDistance,
    MktDistanceGroup, MktMilesFlown, NonStopMiles, ItinGeoType, MktGeoType,
  ]
