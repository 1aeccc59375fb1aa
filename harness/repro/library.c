#include "harness/repro/library.h"

/* clang-format off */
const struct piece pieces[] = {
{"SEM_STAT_ANY",
 "#ifndef SEM_STAT_ANY\n"
 "#define SEM_STAT_ANY 20\n"
 "#endif\n"},
{NULL,
 "?OPS #define OPS(...) ((struct sembuf[]){__VA_ARGS__})\n"
 "?VALUES #define VALUES(...) ((unsigned short[]){__VA_ARGS__})\n"
 "?TIMEOUT #define TIMEOUT(s, ns) (&(struct timespec){.tv_sec = s, .tv_nsec = ns})\n"
 "?NO_ARGUMENT #define NO_ARGUMENT ((void *)16) /* what may lie where the fourth would be */\n"
 "?POINTER #define POINTER(p) ((union arg){.pointer = p})\n"
 "?POINTER \n"},
{"POINTER arg",
 "union arg { int val; void *pointer; }; /* as union semun */\n"},
{NULL,
 "static int got, error; /* what the latest call returned, and its errno */\n"
 "static const char *expected; /* NULL during the set-up */\n"
 "?set static int $SETS;\n"
 "?removed static int removed$EACH_SET;\n"
 "?slot static int slot$EACH_SET;\n"
 "?key static key_t key$EACH_KEY;\n"
 "?values static unsigned short values[$LARGEST];\n"
 "?ds static struct semid_ds ds;\n"
 "?before static struct semid_ds before;\n"
 "?info static struct seminfo info;\n"
 "?room static _Alignas(16) unsigned char room[$ROOM];\n"
 "?ops static struct sembuf ops[] = {$OPS};\n"
 "?timeout static struct timespec timeout = {$TIMEOUT};\n"
 "?began static time_t began;\n"
 "?thread static pthread_t thread;\n"
 "?self static const char *self;\n"
 "\n"},
{"process",
 "enum { $PROCESSES, PROCESSES };\n"
 "static struct { pid_t pid; int gone, ends[2]; const char *call; } process[PROCESSES];\n"},
{"identity",
 "struct identity {\n"
 "	uid_t uid, real_uid;\n"
 "	gid_t gid, real_gid;\n"
 "	int group_count;\n"
 "	gid_t groups[3];\n"
 "?capabilities 	unsigned capabilities;\n"
 "};\n"},
{"use_capabilities",
 "enum { IPC_OWNER = 1 << 15, SYS_ADMIN = 1 << 21, ALL = 1 << 30 };\n"
 "\n"
 "/* Makes just these effective, and leaves the rest permitted. */\n"
 "static int use_capabilities(unsigned wanted)\n"
 "{\n"
 "	unsigned header[2] = {0x20080522, 0};\n"
 "	struct { unsigned effective, permitted, inheritable; } sets[2];\n"
 "\n"
 "	if (syscall(SYS_capget, header, sets))\n"
 "		return -1;\n"
 "	sets[0].effective = wanted == ALL ? sets[0].permitted : wanted;\n"
 "	sets[1].effective = wanted == ALL ? sets[1].permitted : 0;\n"
 "	return (int)syscall(SYS_capset, header, sets);\n"
 "}\n"},
{"become",
 "/* The saved uid stays 0, so there is a way back. */\n"
 "static int become(const struct identity *to)\n"
 "{\n"
 "?capabilities 	use_capabilities(ALL);\n"
 "	return -(seteuid(0) || setgroups(to->group_count, to->groups) ||\n"
 "		 setresgid(to->real_gid, to->gid, to->gid) ||\n"
 "		 setresuid(to->real_uid, to->uid, 0)$THEN_CAPABILITIES);\n"
 "}\n"},
{"become",
 "$IDENTITIES\n"},
{"stop_being_root",
 "static int stop_being_root(void)\n"
 "{\n"
 "	return -(geteuid() == 0 && (setgroups(0, NULL) || setgid($GID) || setuid($UID)));\n"
 "}\n"},
{"reap",
 "static int reap(int who)\n"
 "{\n"
 "	process[who].gone = waitpid(process[who].pid, NULL, 0) > 0;\n"
 "	return process[who].gone ? 0 : -1;\n"
 "}\n"},
{"remove_as",
 "static void remove_as(const struct identity *maker, int id)\n"
 "{\n"
 "	if (id >= 0 && (become(maker) || semctl(id, 0, IPC_RMID)) && !become(&invoker))\n"
 "		semctl(id, 0, IPC_RMID);\n"
 "}\n"},
{"verdict",
 "/* Says how it went, removes all that was made, and exits. */\n"
 "static _Noreturn void verdict(int conforms)\n"
 "{\n"
 "	static int status = -1;\n"
 "\n"
 "	if (status >= 0)\n"
 "		_exit(status); /* the clean-up has hung or crashed */\n"
 "	status = !expected ? 2 : !conforms;\n"
 "	if (expected)\n"
 "		printf(\"%s: expected %s\\n\", conforms ? \"ok\" : \"FAIL\", expected);\n"
 "	else\n"
 "		puts(\"cannot set up, so nothing is proved\");\n"
 "	alarm(5);\n"
 "$TIDY	_exit(status);\n"
 "}\n"},
{"stop_on_signals",
 "static void stop(int number)\n"
 "{\n"
 "	printf(\" ... %s\\n\", number == SIGALRM ? \"has not returned\" : strsignal(number));\n"
 "	if (number == SIGINT || number == SIGTERM || number == SIGHUP || number == SIGPIPE)\n"
 "		expected = NULL;\n"
 "	verdict($IF_STOPPED);\n"
 "}\n"
 "\n"
 "static void stop_on_signals(void (*handler)(int))\n"
 "{\n"
 "	int numbers[] = {SIGALRM, SIGSEGV, SIGBUS, SIGSYS, SIGABRT, SIGILL, SIGFPE, SIGTRAP,\n"
 "			 SIGINT, SIGTERM, SIGHUP, SIGPIPE, 0};\n"
 "	struct sigaction action = {.sa_handler = handler, .sa_flags = SA_NODEFER};\n"
 "\n"
 "	for (int i = 0; numbers[i]; i++)\n"
 "		sigaction(numbers[i], &action, NULL);\n"
 "}\n"},
{"must MUST MUST_FAIL",
 "static void must(int holds)\n"
 "{\n"
 "	if (!holds) {\n"
 "		expected = NULL;\n"
 "		verdict(0);\n"
 "	}\n"
 "}\n"},
{"result CALL MUST MUST_FAIL",
 "static int result(int returned)\n"
 "{\n"
 "	got = returned;\n"
 "	error = got == -1 ? errno : 0;\n"
 "	if (got == -1)\n"
 "		printf(\" = -1 %s\\n\", $ERROR_NAMESstrerror(error));\n"
 "	else\n"
 "		printf(\" = %d\\n\", got);\n"
 "	return got;\n"
 "}\n"
 "\n"
 "?CALL #define CALL(call) (printf(\"%s\", #call), errno = 0, result(call))\n"
 "?MUST #define MUST(call) (printf(\"%s\", #call), must(result(call) >= 0))\n"
 "?MUST_FAIL #define MUST_FAIL(call) (printf(\"%s\", #call), must(result(call) == -1))\n"},
{"expect",
 "/* What follows is the test. */\n"
 "static void expect(const char *words)\n"
 "{\n"
 "	expected = words;\n"
 "	alarm($PATIENCE);\n"
 "?values 	memset(values, 0xa5, sizeof(values));\n"
 "?ds 	memset(&ds, 0xa5, sizeof(ds));\n"
 "?room 	memset(room, 0xa5, sizeof(room));\n"
 "}\n"},
{"ASSUME",
 "/* Only Linux can be asked for its limits in this way. */\n"
 "#ifdef __linux__\n"
 "#define ASSUME(limit) do { \\\n"
 "	struct seminfo limits; \\\n"
 "	printf(\"this needs %s\\n\", #limit); \\\n"
 "	must(semctl(0, 0, IPC_INFO, POINTER(&limits)) < 0 || limits.limit); \\\n"
 "} while (0)\n"
 "#else\n"
 "#define ASSUME(limit) printf(\"this needs %s\\n\", #limit)\n"
 "#endif\n"},
{"unused_key",
 "static key_t unused_key(unsigned pattern)\n"
 "{\n"
 "	key_t candidate = (key_t)(pattern ^ (unsigned)getpid() << 8);\n"
 "\n"
 "	must(candidate != IPC_PRIVATE && semget(candidate, 0, 0) == -1 && errno != EACCES);\n"
 "	return candidate;\n"
 "}\n"},
{"index_of",
 "static int index_of(int id)\n"
 "{\n"
 "	for (int i = 0; i < 256; i++)\n"
 "		if (semctl(i, 0, SEM_STAT, POINTER(&ds)) == id)\n"
 "			return i;\n"
 "	return -1;\n"
 "}\n"},
{"value",
 "static union arg value(int val, int other_bytes)\n"
 "{\n"
 "	union arg arg;\n"
 "\n"
 "	memset(&arg, other_bytes, sizeof(arg));\n"
 "	arg.val = val;\n"
 "	return arg;\n"
 "}\n"},
{"permissions",
 "static union arg permissions(uid_t uid, gid_t gid, unsigned short mode, int other_bytes)\n"
 "{\n"
 "	static struct semid_ds change;\n"
 "\n"
 "	memset(&change, other_bytes, sizeof(change));\n"
 "	change.sem_perm.uid = uid;\n"
 "	change.sem_perm.gid = gid;\n"
 "	change.sem_perm.mode = mode;\n"
 "	return POINTER(&change);\n"
 "}\n"},
{"show_values",
 "static void show_values(int count)\n"
 "{\n"
 "	for (int i = 0; i < count; i++)\n"
 "		printf(\"%s%d%s\", i ? \", \" : \"values {\", values[i], i + 1 < count ? \"\" : \"}\\n\");\n"
 "}\n"},
{"key_in",
 "static key_t key_in(const struct semid_ds *status)\n"
 "{\n"
 "	return *(const key_t *)&status->sem_perm; /* its first member, whose name varies */\n"
 "}\n"},
{"is_recent",
 "/* A second either way is allowed, since the system may read another clock. */\n"
 "static int is_recent(time_t stamp)\n"
 "{\n"
 "	printf(\"the call began at %lld\\n\", (long long)began);\n"
 "	return stamp >= began - 1 && stamp <= time(NULL) + 1;\n"
 "}\n"},
{"is_untouched",
 "static int is_untouched(size_t from)\n"
 "{\n"
 "	while (from < sizeof(room) && room[from] == 0xa5)\n"
 "		from++;\n"
 "	if (from < sizeof(room))\n"
 "		printf(\"it wrote byte %zu\\n\", from);\n"
 "	return from == sizeof(room);\n"
 "}\n"},
{"do_nothing",
 "static void do_nothing(int number)\n"
 "{\n"
 "	(void)number;\n"
 "}\n"},
{"handle",
 "static int handle(int number, void (*handler)(int), int flags)\n"
 "{\n"
 "	return sigaction(number, &(struct sigaction){.sa_handler = handler, .sa_flags = flags}, NULL);\n"
 "}\n"},
{"mask",
 "static int mask(int number)\n"
 "{\n"
 "	sigset_t masked;\n"
 "\n"
 "	sigemptyset(&masked);\n"
 "	sigaddset(&masked, number);\n"
 "	return sigprocmask(SIG_BLOCK, &masked, NULL);\n"
 "}\n"},
{"start",
 "/* main() sends a process the number of a line in replay(). It runs that line, and answers. */\n"
 "#define PUT(fd, object) (write(fd, &(object), sizeof(object)) > 0)\n"
 "#define GET(fd, object) receive(fd, &(object), sizeof(object))\n"
 "#define IN(who, text, statement) do { \\\n"
 "	order(who, __LINE__, #who \": \" text); \\\n"
 "	if (0) { case __LINE__: statement; } \\\n"
 "} while (0)\n"
 "?BEGIN #define BEGIN(who, call) IN(who, #call, return call)\n"
 "?MUST_IN #define MUST_IN(who, call) do { IN(who, #call, return call); must(finish(who) >= 0); } while (0)\n"
 "?END #define END(who, call) do { IN(who, #call, call); puts(#who \": \" #call); } while (0)\n"
 "\n"
 "static int replay(int line);\n"
 "\n"
 "static int receive(int fd, void *object, size_t size)\n"
 "{\n"
 "	ssize_t count;\n"
 "\n"
 "	while ((count = recv(fd, object, size, MSG_WAITALL)) < 0 && errno == EINTR)\n"
 "		continue;\n"
 "	return count > 0;\n"
 "}\n"
 "\n"
 "static int answer(int fd, int returned)\n"
 "{\n"
 "	int outcome[2] = {returned, errno};\n"
 "\n"
 "	return PUT(fd, outcome)$PUT_OUTPUT;\n"
 "}\n"
 "\n"
 "static void serve(int fd)\n"
 "{\n"
 "	int line;\n"
 "\n"
 "	while (GET(fd, line)$GET_INPUT && (errno = 0, answer(fd, replay(line))))\n"
 "		continue;\n"
 "}\n"
 "\n"
 "static int start(int who)\n"
 "{\n"
 "	if (socketpair(AF_UNIX, SOCK_STREAM, 0, process[who].ends))\n"
 "		return -1;\n"
 "	process[who].pid = fork();\n"
 "	close(process[who].ends[process[who].pid != 0]);\n"
 "	if (process[who].pid != 0)\n"
 "		return process[who].pid;\n"
 "	stop_on_signals(SIG_DFL);\n"
 "	serve(process[who].ends[1]);\n"
 "	_exit(0);\n"
 "}\n"
 "\n"
 "static void order(int who, int line, const char *call)\n"
 "{\n"
 "	int fd = process[who].ends[0];\n"
 "\n"
 "	process[who].call = call;\n"
 "	must(PUT(fd, line)$PUT_INPUT);\n"
 "}\n"},
{"finish MUST_IN BLOCK",
 "/* Waits for the end of a process's call. */\n"
 "static int finish(int who)\n"
 "{\n"
 "	int fd = process[who].ends[0], outcome[2];\n"
 "\n"
 "	printf(\"%s\", process[who].call);\n"
 "	if (!(GET(fd, outcome)$GET_OUTPUT)) {\n"
 "		puts(\" ends the caller\");\n"
 "		verdict(0);\n"
 "	}\n"
 "	errno = outcome[1];\n"
 "	return result(outcome[0]);\n"
 "}\n"},
{"BLOCK",
 "static int waiters(int id)\n"
 "{\n"
 "	int count = 0;\n"
 "\n"
 "	for (int i = 0; i < $LARGEST; i++)\n"
 "		count += semctl(id, i, GETNCNT) + semctl(id, i, GETZCNT);\n"
 "	return count;\n"
 "}\n"
 "\n"
 "/* Returns once the set shows one more waiter, or the call has blocked for two seconds. */\n"
 "static void await_block(int who, int id, int others)\n"
 "{\n"
 "	struct pollfd reply = {.fd = process[who].ends[0], .events = POLLIN};\n"
 "\n"
 "	for (int i = 0; i < 200 && waiters(id) <= others; i++) {\n"
 "		if (poll(&reply, 1, 10) > 0) {\n"
 "			finish(who);\n"
 "			must(0);\n"
 "		}\n"
 "	}\n"
 "	printf(\"%s blocks\\n\", process[who].call);\n"
 "}\n"
 "\n"
 "#define BLOCK(who, id, call) do { \\\n"
 "	int others = waiters(id); \\\n"
 "	IN(who, #call, return call); \\\n"
 "	await_block(who, id, others); \\\n"
 "} while (0)\n"},
{"fork_as",
 "static int fork_as(int who)\n"
 "{\n"
 "	process[who].pid = fork();\n"
 "	if (process[who].pid != 0)\n"
 "		return process[who].pid;\n"
 "	close(process[who].ends[0]);\n"
 "	serve(process[who].ends[1]);\n"
 "	_exit(0);\n"
 "}\n"},
{"serve_as",
 "static void *serve_as(void *fd)\n"
 "{\n"
 "	serve(*(int *)fd);\n"
 "	return NULL;\n"
 "}\n"},
{"exec_self",
 "static int exec_self(int who)\n"
 "{\n"
 "	dup2(process[who].ends[1], 0);\n"
 "	return execlp(self, self, \"--after-exec\", (char *)NULL);\n"
 "}\n"},
{0},
};
/* clang-format on */
