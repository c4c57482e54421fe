/*---
description: One row per day, over the seven days that end with it.
partition: { by: dt, every: day }
reads: { web.sessions: -6..0 }
audits: { checks: { each_user_has_a_session: users <= sessions } }
---*/
select count(distinct user_id) as users, count(*) as sessions
from web.sessions
where dt between date_sub(${dt}, 6) and ${dt}
