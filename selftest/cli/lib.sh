# shellcheck shell=sh
# Words for the shell tests. A test file sources this, defines test_* functions and calls run_tests.
# DRIVER is the executable under test and SOURCE_DIR the top of the source, both absolute.

: "${DRIVER:?}" "${SOURCE_DIR:?}"
unset RUN_VSX_IPC_HOME

fail() {
	printf '%s\n' "$*"
	for file in out err; do
		[ ! -s "$file" ] || head -n 40 "$file" | sed "s/^/$file: /"
	done
	exit 1
}

skip() {
	printf '%s\n' "$*"
	exit 77
}

require() {
	for tool; do
		command -v "$tool" >/dev/null || skip "$tool is not installed"
	done
}

# exits STATUS COMMAND...: runs it with its output in the files out and err.
exits() {
	wanted=$1
	shift
	status=0
	"$@" >out 2>err || status=$?
	[ "$status" = "$wanted" ] || fail "exit status $status, not $wanted: $*"
}

# has FILE PATTERN, lacks FILE PATTERN, counts FILE PATTERN N: extended regular expressions.
has() {
	grep -aEq -e "$2" "$1" || fail "$1 lacks: $2"
}

lacks() {
	[ -f "$1" ] || fail "there is no $1"
	! grep -aEq -e "$2" "$1" || fail "$1 has: $2"
}

counts() {
	found=$(grep -aEc -e "$2" "$1") || :
	[ "$found" = "$3" ] || fail "$1 has $found lines, not $3, like: $2"
}

# refuses PATTERN COMMAND...: exit status 2, and one line of error that matches.
refuses() {
	pattern=$1
	shift
	exits 2 "$@"
	counts err '' 1
	has err "$pattern"
}

# Runs each test_* function of the calling file in a subshell, in a new empty folder.
run_tests() {
	passed=0 failed=0 skipped=0
	scratch=$(mktemp -d)
	trap 'rm -rf "$scratch"' EXIT
	trap 'exit 2' INT TERM HUP
	chmod 755 "$scratch"
	names=$(sed -n 's/^\(test_[a-z0-9_]*\)() {$/\1/p' "$0")
	for name in $names; do
		mkdir "$scratch/$name"
		(
			set -e
			cd "$scratch/$name"
			"$name"
		) >"$scratch/log" 2>&1 </dev/null
		case $? in
		0) passed=$((passed + 1)) ;;
		77)
			skipped=$((skipped + 1))
			echo "skipped $name: $(cat "$scratch/log")"
			;;
		*)
			failed=$((failed + 1))
			echo "FAILED $name"
			sed 's/^/    /' "$scratch/log"
			;;
		esac
	done
	echo "$(basename "$0" .test): $passed passed, $failed failed, $skipped skipped"
	[ "$failed" = 0 ]
}
