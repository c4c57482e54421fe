# Names this project's directory in HDFS. Do not change it once there is data.
name: weblogs

vars:
  # The folder in HDFS where the log collector puts a folder for each day.
  logs: /data/weblogs/events

# Run it with `farehouse schedule`.
schedules:
  hourly:
    cron: '15 * * * *'
