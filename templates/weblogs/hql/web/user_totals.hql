/*---
description: One row per day and user who has been seen by then, with all their views so far.
partition: { by: dt, every: day }
reads: { web.user_totals: -1 }
columns: { user_id: { type: bigint }, views: { type: bigint } }
audits: { unique: [user_id] }
---*/
select user_id, sum(views) as views
from (
  select user_id, views from web.user_totals where dt = date_sub(${dt}, 1)
  union all
  select user_id, views from web.sessions where dt = ${dt}
) as both_days
group by user_id
