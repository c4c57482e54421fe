/*---
description: One row per market (one direction of a ticket) that ends in one of the `destination_states`.
tags: [relocation]
columns:
  fare: Dollars per passenger, for this direction.
  stops: Coupons less one. A change of carrier is not a stop.
  is_non_stop: The market has one coupon.
  selling_carrier: >-
    The carrier that sold the ticket; where several did, the first of them. The reporting carrier where the file names
    none.
audits:
  - not_null: [year, quarter, origin, dest, passengers, fare]
  - severity: warn
    min_rows: 1
    unique: [mkt_id]
    references: { dest_state: lookup.states.name }
    checks:
      fare_is_not_negative: fare >= 0
      has_a_coupon: market_coupons >= 1
---*/
select
  *,
  market_coupons - 1 as stops,
  market_coupons = 1 as is_non_stop,
  -- BTS writes 99 for a ticket of several carriers, and -- for a stretch over land.
  coalesce(
    if(ticket_carrier in ('99', '--'), null, ticket_carrier),
    get(array_except(split(carrier_group, ':'), array('99', '--', '')), 0),
    reporting_carrier
  ) as selling_carrier
from db1b.bts_flight
where dest_state in (${destination_states})
