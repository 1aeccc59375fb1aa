/* Semaphore calls as C, for reproducers. */
#include <errno.h>
#include <stdlib.h>

#include "harness/ipc/sem/sem.h"

enum { HIGHEST_COMMAND = 20, LINUX_HIGHEST_VALUE = 32767 };

static const struct snippet snippets[] = {
	{"SEM_STAT_ANY", "\n"
			 "#ifndef SEM_STAT_ANY\n"
			 "#define SEM_STAT_ANY 20\n"
			 "#endif\n"},
	{"union arg", "\n"
		      "union arg { int val; void *buf; }; /* as union semun */\n"},
	{"value_in_junk(", "\n"
			   "static union arg value_in_junk(int val)\n"
			   "{\n"
			   "	union arg arg;\n"
			   "\n"
			   "	memset(&arg, 0xa5, sizeof(arg));\n"
			   "	arg.val = val;\n"
			   "	return arg;\n"
			   "}\n"},
	{"owner_in_junk(", "\n"
			   "static union arg owner_in_junk(uid_t uid, gid_t gid, int mode)\n"
			   "{\n"
			   "	static struct semid_ds ds;\n"
			   "\n"
			   "	memset(&ds, 0xa5, sizeof(ds));\n"
			   "	ds.sem_perm.uid = uid;\n"
			   "	ds.sem_perm.gid = gid;\n"
			   "	ds.sem_perm.mode = mode;\n"
			   "	return (union arg){.buf = &ds};\n"
			   "}\n"},
	{0},
};

#define POINTING(command) "semctl(%, %, " command ", (union arg){.buf = @})"
#define STATUS .type = "struct semid_ds", .name = "ds"
#define INFO .type = "struct seminfo", .name = "info"
#define VALUE_LIST .type = "unsigned short", .name = "values"
#define OP_LIST .type = "struct sembuf", .name = "ops"

static struct call_code timed_code(enum oddity oddity)
{
	struct call_code code = {"semtimedop(%, @, #, $)", OP_LIST, .linux_only = true};

	if (oddity == NULL_TIMEOUT) {
		code.text = "semtimedop(%, @, #, NULL)";
	} else if (oddity == BAD_TIMEOUT_POINTER) {
		code.text = "semtimedop(%, @, #, (void *)16)";
	} else {
		code.extra_type = "struct timespec";
		code.extra_name = "timeout";
		code.extra_members = "{.tv_sec = %, .tv_nsec = %}";
	}
	return code;
}

static struct call_code owner_code(enum oddity oddity)
{
	if (oddity == JUNK_BYTES)
		return (struct call_code){.text = "semctl(%, %, IPC_SET, owner_in_junk(%, %, %))"};
	if (oddity == BAD_POINTER)
		return (struct call_code){.text = POINTING("IPC_SET")};
	return (struct call_code){"semctl(%, %, IPC_SET, (union arg){.buf = $})",
				  .extra_type = "struct semid_ds", .extra_name = "ds",
				  .extra_members = "{.sem_perm = {.uid = %, .gid = %, .mode = %}}"};
}

static struct call_code of_call(const struct call *call)
{
	int command = command_of(call);

	if (call->form->function == CALL_SEMGET)
		return (struct call_code){.text = call->form->text};
	if (call->form->function == CALL_SEMOP)
		return (struct call_code){"semop(%, @, #)", OP_LIST};
	if (call->form->function == CALL_SEMTIMEDOP)
		return timed_code(call->oddity);
	if (!is_command(call, command))
		return (struct call_code){
			command < 0 || command > HIGHEST_COMMAND ? POINTING("%") : NULL, STATUS};
	switch (command) {
	case SETVAL:
		return (struct call_code){
			.text = call->oddity == JUNK_BYTES
					? "semctl(%, %, SETVAL, value_in_junk(%))"
					: "semctl(%, %, SETVAL, (union arg){.val = %})"};
	case GETALL:
		return (struct call_code){POINTING("GETALL"), VALUE_LIST};
	case SETALL:
		return (struct call_code){POINTING("SETALL"), VALUE_LIST};
	case IPC_STAT:
		return (struct call_code){POINTING("IPC_STAT"), STATUS};
	case IPC_SET:
		return owner_code(call->oddity);
	case LINUX_IPC_INFO:
		return (struct call_code){POINTING("IPC_INFO"), INFO, .linux_only = true};
	case LINUX_SEM_INFO:
		return (struct call_code){POINTING("SEM_INFO"), INFO, .linux_only = true};
	case LINUX_SEM_STAT:
		return (struct call_code){POINTING("SEM_STAT"), STATUS, .linux_only = true};
	case LINUX_SEM_STAT_ANY:
		return (struct call_code){POINTING("SEM_STAT_ANY"), STATUS, .linux_only = true};
	default:
		return (struct call_code){.text = call->form->text};
	}
}

static unsigned limits_behind(const struct call *call, int error)
{
	bool undoes = false, undoes_much = false;

	for (struct cursor op = {.list = &call->list}; is_semop(call) && next_numbers(&op);) {
		if (op.numbers[OP_FLAGS] & SEM_UNDO) {
			undoes = true;
			undoes_much |= llabs(op.numbers[OP_CHANGE]) >= SEMADJ_STEP;
		}
	}
	if (error == ERANGE && !does(call, ONLY_READS) && number_of(call, KIND_AMOUNT) >= 0)
		return 1U << LIMIT_SEMVMX | (unsigned)undoes << LIMIT_SEMAEM;
	if (error == ENOSPC)
		return does(call, GETS) ? 1U << LIMIT_SEMMNI : (unsigned)undoes << LIMIT_SEMMNU;
	if (error == EINVAL)
		return (unsigned)undoes << LIMIT_SEMUME;
	return (unsigned)(error == 0 && undoes_much) << LIMIT_SEMAEM;
}

const struct facility_code sem_code = {
	.header = "sys/sem.h",
	.snippets = snippets,
	.of_call = of_call,
	.removal = {"semctl", "0, IPC_RMID"},
	.members = {[FIELD_KEY] = "sem_perm.__key",
		    [FIELD_WHOLE_MODE] = "sem_perm.mode",
		    [FIELD_UID] = "sem_perm.uid",
		    [FIELD_GID] = "sem_perm.gid",
		    [FIELD_CUID] = "sem_perm.cuid",
		    [FIELD_CGID] = "sem_perm.cgid",
		    [FIELD_MODE] = "sem_perm.mode & 0777",
		    [FIELD_ACCESS] = "sem_perm.mode & 0666",
		    [FIELD_NSEMS] = "sem_nsems",
		    [FIELD_OTIME] = "sem_otime",
		    [FIELD_CTIME] = "sem_ctime"},
	.ask_limits = "struct seminfo limits;\n\n"
		      "if (semctl(0, 0, IPC_INFO, (union arg){.buf = &limits}) >= 0)",
	.limits = {[LIMIT_SEMMSL] = {"limits.semmsl", 0},
		   [LIMIT_SEMOPM] = {"limits.semopm", 0},
		   [LIMIT_SEMVMX] = {"limits.semvmx", LINUX_HIGHEST_VALUE},
		   [LIMIT_SEMAEM] = {"limits.semaem", LINUX_HIGHEST_VALUE}},
	.limits_behind = limits_behind,
};
