# Names this project's directory in HDFS. Do not change it once there is data.
name: warehouse

# Tables are files under hql/<database>/:
#   orders.source.yaml   the typed columns of the files that you load
#   revenue.hql          one SELECT
#   revenue.test.yaml    its unit tests
#   report.yaml          text, tables and charts

# vars:
#   countries: [DE, FR]

# schedules:
#   nightly:
#     cron: '0 2 * * *'

# Without --profile, commands use the lab on this machine.
# profiles:
#   production:
#     webhdfs: https://namenode.example.com:9871
#     jdbc: jdbc:hive2://thrift.example.com:10000/default;ssl=true
#     livy: https://livy.example.com:8998
#     user: etl
#     password: ${env:WAREHOUSE_PASSWORD}
