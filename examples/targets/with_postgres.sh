#!/bin/sh
# Runs a command beside a new PostgreSQL server, which `psql` then reaches with no arguments:
#
#     sh with_postgres.sh exprsmith diff sql-opt -t 'psql -XAtq'
#
# It sorts text by bytes, as SQLite and DuckDB do, whatever the locale.
# The server listens only on a socket in a temporary folder, and is gone afterwards. PG_BIN names
# the folder of `initdb`, if it is not that of `pg_config` or of Debian's newest package.
set -eu
[ $# -gt 0 ] || { echo 'usage: with_postgres.sh COMMAND...' >&2; exit 2; }

bin=${PG_BIN:-$(pg_config --bindir 2>/dev/null || printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)}
[ -x "$bin/initdb" ] || { echo "there is no initdb in $bin; set PG_BIN" >&2; exit 2; }

# A socket's path must be short, and its folder open to the server's user.
folder=$(mktemp -d /tmp/postgres.XXXXXX)
as_owner=
if [ "$(id -u)" = 0 ]; then
    # The server refuses to run as root.
    chown nobody "$folder"
    as_owner='runuser -u nobody --'
fi
server() { (cd "$folder" && $as_owner "$@" >>"$folder/log" 2>&1); }

trap 'server "$bin/pg_ctl" -D data -m immediate stop || true; rm -rf "$folder"' EXIT
trap 'exit 130' INT TERM HUP

export PGHOST="$folder" PGPORT=5432 PGUSER=postgres PGDATABASE=postgres
unset PGHOSTADDR PGSERVICE
server "$bin/initdb" -D data -U postgres --auth=trust --no-sync --locale=C -E UTF8 &&
    server "$bin/pg_ctl" -D data -w -o "-k $folder -c listen_addresses= -c fsync=off" start ||
    { cat "$folder/log" >&2; exit 2; }
"$@"
