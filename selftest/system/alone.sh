# shellcheck shell=sh
# lib.sh for tests that need root. It starts the test file again with processes, sets, mounts and a
# /tmp of its own, so that all that is found there is the driver's doing, and none of it lasts.

if [ $$ != 1 ] || [ -z "${ALONE:-}" ]; then
	if unshare --ipc --pid --fork --mount-proc true 2>/dev/null; then
		ALONE=yes exec unshare --ipc --pid --kill-child --mount-proc sh "$0"
	fi
	echo "skipped: needs root, with the right to make namespaces"
	echo "$(basename "$0" .test): 0 passed, 0 failed, $(grep -c '^test_.*() {$' "$0") skipped"
	exit 0
fi

# shellcheck source=selftest/cli/lib.sh
. "$SOURCE_DIR/selftest/cli/lib.sh"

# The source and the driver may lie under /tmp, or where other users cannot reach them.
# shellcheck disable=SC2094 # the folder is only held open
{
	mount -t tmpfs tmpfs /tmp &&
		mkdir -p "$SOURCE_DIR" &&
		mount --no-canonicalize --bind /proc/self/fd/8 "$SOURCE_DIR" &&
		cat <&9 >/tmp/run-vsx-ipc
} 8<"$SOURCE_DIR" 9<"$DRIVER" || exit 2
DRIVER=/tmp/run-vsx-ipc
chmod 755 $DRIVER
umask 022
unset TMPDIR SUDO_UID SUDO_GID
TOTAL=$($DRIVER --list | wc -l)

# build_library NAME FLAG...: /tmp/NAME.so, for LD_PRELOAD.
build_library() {
	require cc
	ldd $DRIVER >/dev/null 2>&1 || skip "the driver is linked statically"
	library=$1
	shift
	cc -D_GNU_SOURCE -shared -fPIC -o "/tmp/$library.so" "$SOURCE_DIR/selftest/system/$library.c" "$@"
}

# Sets FAULTY, for: env "$FAULTY" FAULT=NAME COMMAND
build_faulty() {
	[ -f /tmp/faulty.so ] || build_library faulty
	export FAULTY=LD_PRELOAD=/tmp/faulty.so
}

# verdicts JOURNAL: lines such as "semop:5 PASS".
verdicts() {
	awk -F'[| ]' '$1 == 10 { sub(/.*T\./, "", $3); name = $3 }
		$1 == 220 { print name ":" $3, $NF }' "$1"
}

# well_formed JOURNAL: every line is whole, and all that is opened is closed, in order.
well_formed() {
	awk -F'|' '
		BEGIN { closes[900] = 0; closes[40] = 20; closes[80] = 10; closes[410] = 400; closes[220] = 200 }
		NF < 3 || length > 511 || (NR > 1 && !depth) { bad = 1 }
		$1 ~ /^(0|20|10|400|200)$/ { open[++depth] = $1 }
		$1 in closes && open[depth--] != closes[$1] { bad = 1 }
		END { exit bad || depth || !NR }' "$1" || fail "$1 is not well formed: $(tail "$1")"
}

is_complete() {
	well_formed "$1"
	counts "$1" '^220\|' "$TOTAL"
	lacks "$1" '^90\|'
}

# eventually COMMAND...
eventually() {
	tries=0
	until "$@"; do
		[ $((tries += 1)) -lt 1000 ] || fail "never so: $*"
		sleep 0.02
	done
}

driver_processes() {
	pgrep -x 'run-vsx-ipc|vsx-ipc-worker'
}

no_process_remains() {
	! driver_processes >/dev/null
}

set_count() {
	sed 1d /proc/sysvipc/sem | wc -l
}

nothing_remains() {
	no_process_remains || fail "processes remain: $(ps -ef)"
	[ "$(set_count)" = 0 ] || fail "sets remain: $(cat /proc/sysvipc/sem && ipcrm --all=sem)"
	set -- /tmp/vsx-ipc.*
	[ ! -e "$1" ] || fail "files remain: $*"
}
