# shellcheck shell=sh
# Words for the tests of options and input files.

# shellcheck source=selftest/cli/lib.sh
. "$SOURCE_DIR/selftest/cli/lib.sh"

# shellcheck disable=SC2046 # names have no blanks
unset $(env | sed -n 's/^\(VSX_[A-Z_]*\)=.*/\1/p') VSX_TARGET

# lists NAMES ARGUMENT...: --list gives just these assertions, in this order.
lists() {
	names=$1
	shift
	exits 0 "$DRIVER" --list "$@"
	found=$(awk '{ printf "%s%s", (NR > 1 ? " " : ""), $1 }' out)
	[ "$found" = "$names" ] || fail "listed '$found', not '$names': $*"
}

# journal ARGUMENT...: a run on the reference, with its journal in the file out.
journal() {
	exits 0 "$DRIVER" --target reference -j - "$@"
}

# rejects PATTERN ARGUMENT...: a run is refused before it writes anything.
rejects() {
	pattern=$1
	shift
	refuses "$pattern" "$DRIVER" "$@"
	counts out '' 0
	[ ! -e results ] || fail "results/ was made: $*"
}

# saved_as FORM: copies standard input as another editor would save it. FORMS lists them.
# shellcheck disable=SC2034
FORMS='crlf bom utf16 unended spaces latin1'
saved_as() {
	case $1 in
	crlf) awk '{ printf "%s\r\n", $0 }' ;;
	bom) printf '\357\273\277' && cat ;;
	utf16) printf '\377\376' && sed 's/./&~/g' | awk '{ printf "%s\n~", $0 }' | tr '~' '\000' ;;
	unended) printf '%s' "$(cat)" ;;
	spaces) tr '\t' ' ' | sed 's/=/ = /; s/$/  /' ;;
	latin1) printf '# caf\351\n' && cat ;;
	esac
}
