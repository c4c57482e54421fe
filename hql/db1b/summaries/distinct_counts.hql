/*---
description: One row per source column, for `southern_states` and for `southern_mid_range`.
tags: [baseline]
columns:
  distinct_values: Exact. NULL is not a value.
audits:
  unique: [[table_name, column_name]]
  checks:
    at_most_four_quarters: column_name <> 'quarter' or distinct_values <= 4
---*/
with markets as (
  select 'southern_states' as table_name, * from db1b.southern_states
  union all
  select 'southern_mid_range', * from db1b.southern_mid_range
)

select table_name, column_name, count(distinct value) as distinct_values
from markets
lateral view stack(
  21,
  'itin_id', string(itin_id),
  'mkt_id', string(mkt_id),
  'market_coupons', string(market_coupons),
  'year', string(year),
  'quarter', string(quarter),
  'origin', origin,
  'origin_state', origin_state,
  'dest', dest,
  'dest_state', dest_state,
  'airport_group', airport_group,
  'carrier_change', string(carrier_change),
  'carrier_group', carrier_group,
  'reporting_carrier', reporting_carrier,
  'ticket_carrier', ticket_carrier,
  'bulk_fare', string(bulk_fare),
  'passengers', string(passengers),
  'fare', string(fare),
  'distance_group', string(distance_group),
  'miles_flown', string(miles_flown),
  'itin_geo_type', string(itin_geo_type),
  'mkt_geo_type', string(mkt_geo_type)
) as column_name, value
group by table_name, column_name
