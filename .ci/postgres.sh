# shellcheck shell=bash
# Source this file. It starts a throw-away PostgreSQL server on loopback, exports its URL as UMEPI_TEST_POSTGRES,
# and defines stop_postgres. The server is installed with apt if it is missing.

_postgres_programs() {
    local initdb
    initdb=$(find /usr/lib/postgresql -name initdb 2>/dev/null | sort -V | tail -n 1) || true
    [ -n "$initdb" ] || initdb=$(command -v initdb) || return 1
    dirname "$initdb"
}

# PostgreSQL refuses to run as root.
_as_postgres_owner() {
    if [ "$(id -u)" = 0 ]; then (cd / && runuser -u postgres -- "$@"); else "$@"; fi
}

stop_postgres() {
    [ -n "${_postgres_folder:-}" ] || return 0
    _as_postgres_owner "$(_postgres_programs)/pg_ctl" stop --silent -D "$_postgres_folder/data" -m immediate || true
    rm -rf "$_postgres_folder"
    unset _postgres_folder UMEPI_TEST_POSTGRES
}

_start_postgres() {
    local programs password port sudo=
    if ! _postgres_programs >/dev/null; then
        [ "$(id -u)" = 0 ] || sudo=sudo
        $sudo apt-get update -qq || return 1
        $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq postgresql >/dev/null || return 1
    fi
    programs=$(_postgres_programs) || return 1
    password=$(python3 -c 'import secrets; print(secrets.token_hex(12))')
    port=$(python3 -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])')
    # Not in TMPDIR, which the user postgres may not be able to enter.
    _postgres_folder=$(mktemp -d /tmp/umepi-postgres.XXXXXX) || return 1
    echo "$password" >"$_postgres_folder/password"
    [ "$(id -u)" != 0 ] || chown -R postgres "$_postgres_folder"
    _as_postgres_owner "$programs/initdb" -D "$_postgres_folder/data" --username umepi --auth scram-sha-256 \
        --pwfile "$_postgres_folder/password" --encoding UTF8 --locale C --no-sync >/dev/null || return 1
    _as_postgres_owner "$programs/pg_ctl" start --silent --wait -D "$_postgres_folder/data" -l "$_postgres_folder/log" \
        -o "-c listen_addresses=127.0.0.1 -c port=$port -c unix_socket_directories='' -c fsync=off" || {
        cat "$_postgres_folder/log" >&2
        return 1
    }
    export UMEPI_TEST_POSTGRES="postgresql://umepi:$password@127.0.0.1:$port/postgres"
}

_start_postgres || {
    echo "Could not start PostgreSQL for the tests." >&2
    stop_postgres
    return 1
}
