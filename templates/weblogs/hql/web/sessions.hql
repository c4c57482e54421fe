/*---
description: One row per session. It ends after 30 minutes without a view, or at midnight.
partition: { by: dt, every: day }
audits: { unique: [[user_id, started_at]] }
---*/
with gaps as (
  select user_id, seen_at, lag(seen_at) over (partition by user_id order by seen_at) as previous
  from web.events
  where dt = ${dt}
),

numbered as (
  select
    user_id,
    seen_at,
    count_if(seen_at > previous + interval 30 minutes) over (partition by user_id order by seen_at) as number
  from gaps
)

select user_id, min(seen_at) as started_at, max(seen_at) as ended_at, count(*) as views
from numbered
group by user_id, number
