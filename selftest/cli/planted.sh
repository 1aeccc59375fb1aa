# shellcheck shell=sh
# Words for the tests that run on the reference with a defect planted in it.

# shellcheck source=selftest/cli/input.sh
. "$SOURCE_DIR/selftest/cli/input.sh"

DEFECTIVE=$BUILD_DIR/selftest/defects/defective-driver

# With SEM_UNDO ignored, the first is blocked, the second passes and the others fail.
# shellcheck disable=SC2034
ABOUT_UNDO='semctl:12 semop:1,2,9'

# planted 'DEFECT...' ARGUMENT...: the journal goes to the file j, unless a later -j says otherwise.
planted() {
	defects=$1
	shift
	DEFECT=$defects "$DEFECTIVE" --target reference -j j "$@"
}

undo_journal() {
	# shellcheck disable=SC2086
	exits 1 planted undo-ignored $ABOUT_UNDO "$@"
}

# advice PURPOSE: the command that the file out suggests for it.
advice() {
	sed -n "/^$1.*:\$/{ n; s/^ *//p; }" out | grep . || fail "no advice: $1" >&2
}
