# shellcheck shell=sh
# Words that print journals, for the tests of reports.

# begin_journal SYSTEM [PLANNED]
begin_journal() {
	activity=-1
	printf '%s\n' \
		'0|1.0.0 10:00:00 20260102|User: root (0) TCC Start, Command line: run-vsx-ipc' \
		'5|Linux box 6.1.0 #1 SMP x86_64|System Information' \
		'20|tetexec.cfg 1|Config Start' \
		'30||VSX_JOURNAL_FORMAT=1' \
		"30||VSX_SYS=$1" \
		'30||VSX_LIMIT_SEMMSL=32000 (IPC_INFO)' \
		'40||Config End' \
		"70||\"total tests in vsx-ipc ${2:-0}\""
}

# begin_case INTERFACE
begin_case() {
	activity=$((activity + 1))
	echo "10|$activity /tset/XPG4.os/ipc/$1/T.$1 10:00:00|TC Start, scenario ref 1-0"
	echo "15|$activity 1.0.0 1|TCM Start"
}

# result NUMBER NAME TITLE [LINE]...
result() {
	number=$1 verdict=$2 title=$3
	shift 3
	case $verdict in
	PASS) code=0 ;;
	FAIL) code=1 ;;
	UNRESOLVED) code=2 ;;
	UNSUPPORTED) code=4 ;;
	UNTESTED) code=5 ;;
	NORESULT) code=7 ;;
	WARNING) code=101 ;;
	*) code=99 ;;
	esac
	echo "400|$activity $number 1 10:00:00|IC Start"
	echo "200|$activity $number 10:00:00|TP Start"
	for line in "Assertion: $title" "$@"; do
		printf '%s\n' "520|$activity $number 00012345 1 1|$line"
	done
	printf '%s\n' "220|$activity $number $code 10:00:02|$verdict"
	echo "410|$activity $number 1 10:00:02|IC End"
}

end_journal() {
	echo "80|$activity 0 10:00:09|TC End, scenario ref 1-0"
	echo '900|10:00:09|TCC End'
}

# one_result NAME [LINE]...: a whole journal, of semop 5.
one_result() {
	verdict=$1
	shift
	begin_journal one 1
	begin_case semop
	result 5 "$verdict" 'SEM_UNDO is applied at exit' "$@"
	end_journal
}

# under_tcc LINE...: a journal of tcc's in which semget 1 passes, and then these lines come.
under_tcc() {
	printf '%s\n' '0|3.3 10:00:00 20260102|User: root (0) TCC Start' \
		'10|0 /tset/XPG4.os/ipc/semget/T.semget 10:00:00|TC Start' \
		'220|0 1 0 10:00:00|PASS' '80|0 0 10:00:00|TC End' "$@" '900|10:00:09|TCC End'
}

# semop_under_tcc STATUS [LINE]...
semop_under_tcc() {
	ending="80|1 $1 10:00:00|TC End"
	shift
	under_tcc '10|1 /tset/XPG4.os/ipc/semop/T.semop 10:00:00|TC Start' "$@" "$ending"
}

healthy_journal() {
	begin_journal Healthy 12
	begin_case semget
	result 1 PASS 'IPC_PRIVATE makes a new set'
	result 2 PASS 'A new set starts at zero'
	begin_case semctl
	for n in 1 3 4 5; do
		result $n PASS 'A command needs permission'
	done
	result 32 PASS 'IPC_RMID by a stranger gives EPERM'
	begin_case semop
	result 2 PASS 'A decrease is undone'
	result 5 PASS 'An increase is undone'
	result 6 PASS 'Removal ends a wait'
	result 7 UNSUPPORTED 'Too many undo entries give ENOSPC' 'there is no such limit'
	result 19 PASS 'Alter permission is needed'
	end_journal
}

faulty_journal() {
	begin_journal Faulty 12
	begin_case semget
	result 1 PASS 'IPC_PRIVATE makes a new set'
	result 2 WARNING 'A new set starts at zero' 'tests/semget/create.c:20' 'the value is 7'
	begin_case semctl
	for n in 1 3 4 5; do
		result $n UNTESTED 'A command needs permission' 'needs other users: run with sudo'
	done
	result 32 FAIL 'IPC_RMID by a stranger gives EPERM' 'tests/semctl/remove.c:61' \
		'stranger (uid 60804)  semctl(4, 0, ' '\ IPC_RMID) = 0' \
		'                      expected -1 EPERM'
	begin_case semop
	result 2 FAIL 'A decrease is undone' 'Known failure' 'tests/semop/undo.c:9'
	result 5 PASS 'An increase is undone' 'Known failure'
	result 6 UNRESOLVED 'Removal ends a wait' 'tests/semop/wait.c:30' 'set-up: no wait began'
	result 7 UNSUPPORTED 'Too many undo entries give ENOSPC' 'there is no such limit'
	result 19 UNTESTED 'Alter permission is needed' 'needs other users: run with sudo'
	echo '50||set 4 could not be removed'
	end_journal
}

# Text that means something to a terminal, TAP, XML, JSON or a browser, wherever text can be.
hostile_journal() {
	text=$(printf '%s\033[2J\302\233\377\357\277\276\342\200\256\r\007x' \
		'# TODO \# SKIP ]]> </script><img src=x> "&amp; %s \"')
	begin_journal "$text" 4
	printf '%s\n' "30||$text=$text" "50||$text" "10|0 /$text 10:00:00|TC Start"
	activity=0
	result 1 FAIL "$text" "$text" 'Bail out!' 'ok 9'
	result 2 UNTESTED "$text" "$text"
	result 3 "$(printf '<b>"#\033\377')" "$text" "$text"
	result 4 PASS "$text" "$text"
	end_journal
}
