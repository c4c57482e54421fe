/*---
description: One row per stretch of days that a user spent on a plan. Each day holds the whole history up to it.
partition: { by: dt, every: day }
reads: { web.plan_history: -1 }
columns:
  user_id: { type: bigint }
  plan: { type: string, description: The plan at the user's last view of a day. }
  valid_from: { type: date }
  valid_to: { type: date, description: The first day on another plan. NULL while this one lasts. }
audits: { unique: [[user_id, valid_from]] }
---*/
with history as (
  select user_id, plan, valid_from, valid_to from web.plan_history where dt = date_sub(${dt}, 1)
),

latest as (
  select user_id, max_by(plan, struct(seen_at, plan)) as plan from web.events where dt = ${dt} group by user_id
),

changes as (
  select user_id, plan from latest
  except
  select user_id, plan from history where valid_to is null
)

select user_id, history.plan, valid_from, coalesce(valid_to, if(changes.plan is null, null, ${dt})) as valid_to
from history
left join changes using (user_id)
union all
select user_id, plan, ${dt}, null from changes
