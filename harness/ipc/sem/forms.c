#include <limits.h>

#include "harness/ipc/sem/sem.h"

static const struct constant get_flags[] = {CONSTANT(IPC_CREAT), CONSTANT(IPC_EXCL), {0, NULL}};
static const struct constant op_flags[] = {CONSTANT(IPC_NOWAIT), CONSTANT(SEM_UNDO), {0, NULL}};

static const struct shape values = {"%", KIND_SIZE, {{KIND_AMOUNT, 0, USHRT_MAX}}};
static const struct shape operations = {
	"{%,%,%}",
	KIND_LENGTH,
	{{KIND_INDEX, 0, USHRT_MAX}, {KIND_CHANGE, SHRT_MIN, SHRT_MAX}, {KIND_FLAGS, 0, USHRT_MAX}},
};

/* clang-format off */
static const struct field status[] = {
	[FIELD_RETURN] =     {"", KIND_NONE, ABOUT_RESULT, true},
	[FIELD_KEY] =        {"key", KIND_KEY, ABOUT_RESULT, true},
	[FIELD_WHOLE_MODE] = {"whole mode", KIND_MODE, ABOUT_MODE, true},
	[FIELD_UID] =        {"uid", KIND_UID, ABOUT_IDS, false},
	[FIELD_GID] =        {"gid", KIND_GID, ABOUT_IDS, false},
	[FIELD_CUID] =       {"cuid", KIND_UID, ABOUT_IDS, false},
	[FIELD_CGID] =       {"cgid", KIND_GID, ABOUT_IDS, false},
	[FIELD_MODE] =       {"mode", KIND_MODE, ABOUT_MODE, false},
	[FIELD_ACCESS] =     {"read and write bits", KIND_MODE, ABOUT_MODE, true},
	[FIELD_NSEMS] =      {"sem_nsems", KIND_SIZE, ABOUT_SIZE, false},
	[FIELD_OTIME] =      {"sem_otime", KIND_TIME, ABOUT_USE_TIME, false},
	[FIELD_CTIME] =      {"sem_ctime", KIND_TIME, ABOUT_CHANGE_TIME, false},
	{0},
};

static const struct field information[] = {
	[FIELD_RETURN] = {"", KIND_NONE, ABOUT_RESULT, true},
	[FIELD_SEMMNI] = {"semmni", .kind = KIND_NUMBER},
	[FIELD_SEMMNS] = {"semmns", .kind = KIND_NUMBER},
	[FIELD_SEMMSL] = {"semmsl", .kind = KIND_NUMBER},
	[FIELD_SEMOPM] = {"semopm", .kind = KIND_NUMBER},
	[FIELD_SEMUSZ] = {"semusz", .kind = KIND_NUMBER},
	[FIELD_SEMVMX] = {"semvmx", .kind = KIND_NUMBER},
	[FIELD_SEMAEM] = {"semaem", .kind = KIND_NUMBER},
	{0},
};

enum {
	NO_FOURTH = 1 << THREE_ARGUMENTS,
	UNUSED_BYTES = 1 << JUNK_BYTES,
	POINTER = 1 << BAD_POINTER,
	TIMEOUT = 1 << NULL_TIMEOUT | 1 << BAD_TIMEOUT_POINTER,
};

#define COMMAND(name) &semaphores, CALL_SEMCTL, name

const struct form sem_forms[] = {
	{"semget(%, %, %)", {KIND_KEY, KIND_SIZE, KIND_FLAGS}, &semaphores, CALL_SEMGET,
	 .effects = GETS, .flags = get_flags, .returns = KIND_ID},

	{"semctl(%, %, GETVAL)", {KIND_ID, KIND_INDEX}, COMMAND(GETVAL),
	 ONLY_READS | PEEKS | USES_CONTENTS, NO_FOURTH, .returns = KIND_AMOUNT,
	 .aspect = ABOUT_CONTENTS},

	{"semop(%, %)", {KIND_ID, KIND_LIST}, &semaphores, CALL_SEMOP,
	 .effects = MAY_WAIT | USES_CONTENTS, POINTER, op_flags, &operations},

	{"semctl(%, %, SETVAL, %)", {KIND_ID, KIND_INDEX, KIND_AMOUNT}, COMMAND(SETVAL),
	 .oddities = UNUSED_BYTES},

	{"semctl(%, %, GETPID)", {KIND_ID, KIND_INDEX}, COMMAND(GETPID),
	 ONLY_READS, NO_FOURTH, .returns = KIND_PID, .aspect = ABOUT_PID},

	{"semctl(%, %, GETNCNT)", {KIND_ID, KIND_INDEX}, COMMAND(GETNCNT),
	 ONLY_READS, NO_FOURTH, .returns = KIND_NUMBER, .aspect = ABOUT_WAITERS},

	{"semctl(%, %, GETZCNT)", {KIND_ID, KIND_INDEX}, COMMAND(GETZCNT),
	 ONLY_READS, NO_FOURTH, .returns = KIND_NUMBER, .aspect = ABOUT_WAITERS},

	{"semctl(%, %, GETALL)", {KIND_ID, KIND_INDEX}, COMMAND(GETALL),
	 ONLY_READS | USES_CONTENTS | GIVES_LIST, POINTER, .shape = &values,
	 .aspect = ABOUT_CONTENTS},

	{"semctl(%, %, IPC_STAT)", {KIND_ID, KIND_INDEX}, COMMAND(IPC_STAT),
	 ONLY_READS | GIVES_STATUS, POINTER, .fields = status},

	{"semctl(%, %, SETALL, {%})", {KIND_ID, KIND_INDEX, KIND_LIST}, COMMAND(SETALL),
	 SETS_ALL_CONTENTS, POINTER, .shape = &values},

	{"semctl(%, %, IPC_RMID)", {KIND_ID, KIND_INDEX}, COMMAND(IPC_RMID),
	 REMOVES, .oddities = NO_FOURTH},

	{"semctl(%, %, IPC_SET, {uid %, gid %, mode %})",
	 {KIND_ID, KIND_INDEX, KIND_UID, KIND_GID, KIND_MODE}, COMMAND(IPC_SET),
	 SETS_OWNER, .oddities = POINTER | UNUSED_BYTES},

	/* Linux's. In place of an id, they take nothing or an index into the kernel's table. */
	{"semtimedop(%, %, % s + % ns)", {KIND_ID, KIND_LIST, KIND_NUMBER, KIND_NUMBER},
	 &semaphores, CALL_SEMTIMEDOP, .effects = MAY_WAIT | USES_CONTENTS | MAY_TIME_OUT,
	 POINTER | TIMEOUT, op_flags, &operations},

	{"semctl(%, %, IPC_INFO)", {KIND_NUMBER, KIND_INDEX}, COMMAND(LINUX_IPC_INFO),
	 ONLY_READS | BEYOND_MODEL, POINTER, .returns = KIND_NUMBER, .fields = information},

	{"semctl(%, %, SEM_INFO)", {KIND_NUMBER, KIND_INDEX}, COMMAND(LINUX_SEM_INFO),
	 ONLY_READS | BEYOND_MODEL, POINTER, .returns = KIND_NUMBER, .fields = information},

	{"semctl(%, %, SEM_STAT)", {KIND_NUMBER, KIND_INDEX}, COMMAND(LINUX_SEM_STAT),
	 ONLY_READS | BEYOND_MODEL, POINTER, .returns = KIND_ID, .fields = status},

	{"semctl(%, %, SEM_STAT_ANY)", {KIND_NUMBER, KIND_INDEX}, COMMAND(LINUX_SEM_STAT_ANY),
	 ONLY_READS | BEYOND_MODEL, POINTER, .returns = KIND_ID, .fields = status},

	{"semctl(%, %, %)", {KIND_ID, KIND_INDEX, KIND_NUMBER}, COMMAND(ANY_COMMAND),
	 .returns = KIND_NONE},

	{0},
};
/* clang-format on */

const struct form *sem_form(enum sem_function_name function, int command)
{
	const struct form *form = sem_forms;

	while (form->function != (int)function ||
	       (form->command != command && form->command != ANY_COMMAND))
		form++;
	return form;
}

bool is_semop(const struct call *call)
{
	return call->form->shape == &operations;
}

int command_of(const struct call *call)
{
	return call->form->command == ANY_COMMAND ? (int)number_of(call, KIND_NUMBER)
						  : call->form->command;
}

bool is_command(const struct call *call, int command)
{
	return call->form->function == CALL_SEMCTL && call->form->command == command &&
	       command != ANY_COMMAND;
}
