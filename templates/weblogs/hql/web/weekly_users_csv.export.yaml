description: The weekly users, as a folder of CSV for each day.
table: web.weekly_users
to: /exports/weblogs/weekly_users
format: csv
