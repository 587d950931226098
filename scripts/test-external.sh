#!/usr/bin/env bash
# Runs the tests on Debian's PostgreSQL 15, first directly and then through PgBouncer in transaction mode.
# It needs the packages postgresql-15 and pgbouncer. Arguments go to Vitest.
set -euo pipefail
cd "$(dirname "$0")/.."
export PATH="/usr/lib/postgresql/15/bin:/usr/sbin:$PATH"

folder=$(mktemp -d /tmp/fullclean-external-XXXXXX)
as=()
if [ "$(id -u)" = 0 ]; then
  chown postgres "$folder"
  as=(runuser -u postgres --)
fi
inside() { (cd "$folder" && "${as[@]}" "$@"); }
free_port() { node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => { process.stdout.write(`${s.address().port}`); s.close(); })'; }
stop() {
  [ ! -f "$folder/pgbouncer.pid" ] || kill -QUIT "$(cat "$folder/pgbouncer.pid")"
  inside pg_ctl --pgdata=data --mode=fast --silent stop || true
  rm -rf "$folder"
}
trap stop EXIT

port=$(free_port)
inside initdb --pgdata=data --username=tester --auth=trust --encoding=UTF8 --locale=C.UTF-8 >/dev/null
inside pg_ctl --pgdata=data --log=postgres.log --silent --options="-p $port -h 127.0.0.1 -k '' -N 300" start

pooled=$(free_port)
echo '"tester" ""' >"$folder/users.txt"
cat >"$folder/pgbouncer.ini" <<EOF
[databases]
* = host=127.0.0.1 port=$port
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = $pooled
unix_socket_dir =
pool_mode = transaction
max_client_conn = 500
server_idle_timeout = 10
auth_type = trust
auth_file = $folder/users.txt
pidfile = $folder/pgbouncer.pid
logfile = $folder/pgbouncer.log
EOF
inside pgbouncer --daemon --quiet pgbouncer.ini

[ $# -gt 0 ] || set -- test/api test/entity test/server/backup test/server/start
TEST_DATABASE_URL="postgresql://tester@127.0.0.1:$port/postgres" npx vitest run --project main "$@"
TEST_POOLED=1 TEST_DATABASE_URL="postgresql://tester@127.0.0.1:$pooled/postgres" npx vitest run --project main "$@"
