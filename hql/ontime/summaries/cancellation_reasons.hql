/*---
description: One row per reason for a cancellation, over `scheduled_flights`.
tags: [baseline]
columns:
  reason: "`unknown` where the file gives no code, as before June 2003."
  share: Of all cancellations.
audits:
  not_null: [reason]
  unique: [cancellation_code]
  checks:
    is_a_share: share > 0 and share <= 1
---*/
with totals as (
  select cancellation_code, count(*) as cancellations
  from ontime.scheduled_flights
  where cancelled
  group by cancellation_code
)

select
  cancellation_code,
  coalesce(codes.reason, 'unknown') as reason,
  cancellations,
  cancellations / sum(cancellations) over () as share
from totals
left join lookup.cancellation_codes as codes on codes.code = cancellation_code
