description: One row per page that a user viewed. The log collector owns these files.
location: ${logs}
format: json
columns: { user_id: bigint, seen_at: timestamp, page: string, plan: string }
partition: { by: dt, every: day }
ready: _SUCCESS
# With real logs, add `late_after: 6h` to hear of a day that does not arrive.
audits:
  not_null: [user_id, seen_at, plan]
