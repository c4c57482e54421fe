#!/bin/sh
# Runs inside the clean root, as the user farehouse. It starts the commands that the systemd units name, does the main
# job, and then serves the lab's ports on /tmp/forward-OFFSET.sock until /tmp/host-done exists.
set -eu
[ "$(id -u)" -ne 0 ]
export FAREHOUSE_HOME=/var/lib/farehouse FAREHOUSE_BIND=0.0.0.0
cd /srv/farehouse

unit() {
  sed -n "s/^$2=//p" "/etc/systemd/system/farehouse-$1.service"
}

eval "exec $(unit lab ExecStart)" >&2 &
lab=$!
eval "MAINPID=$lab $(unit lab ExecStartPost)"
farehouse lab status --json >/tmp/status.json

# shellcheck source=/dev/null
. /etc/profile.d/farehouse.sh
farehouse generate /tmp/samples --dataset db1b --rows 4000 >&2
farehouse load db1b.bts_flight /tmp/samples/db1b/*.csv >&2
farehouse run +db1b.fare_by_carrier +db1b.quarter_anova +db1b.fare_forest --var tuning=quick >&2
farehouse-beeline --silent=true --outputformat=csv2 -e 'select * from db1b.fare_by_carrier order by 1'

# A forwarded port does not arrive at 127.0.0.1, so neither do these.
/opt/farehouse/bin/node -e '
  const net = require("net");
  Object.entries({ 0: 9870, 1: 9864, 2: 10000, 3: 8998, 9: 8888 }).forEach(([offset, port]) =>
    net.createServer({ allowHalfOpen: true }, (client) => {
      const service = net.connect({ host: "127.0.0.2", port, allowHalfOpen: true });
      client.on("error", () => service.destroy()).pipe(service);
      service.on("error", () => client.destroy()).pipe(client);
    }).listen("/tmp/forward-" + offset + ".sock"));
' &
until [ -e /tmp/host-done ]; do sleep 1; done

eval "exec $(unit scheduler ExecStart)" 2>/tmp/scheduler.log &
scheduler=$!
until grep -q nightly /tmp/scheduler.log; do
  kill -0 $scheduler
  sleep 1
done
for pid in $scheduler $lab; do
  kill "$pid"
  wait "$pid"
done
if pgrep java; then exit 1; fi
