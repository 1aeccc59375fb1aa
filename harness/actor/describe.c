#include "harness/actor/describe.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>

#include "harness/actor/actor.h"
#include "harness/actor/child.h"
#include "harness/actor/director.h"

enum { ITEMS_SHOWN = 8, PATH_SHOWN = 80 };

struct name {
	int number;
	const char *name;
};

/* clang-format off */
#define NAMED(constant) {constant, #constant}
/* clang-format on */

static const char *name_in(const struct name *names, int number)
{
	while (names->name && names->number != number)
		names++;
	return names->name;
}

const char *error_name(int error)
{
	static const struct name names[] = {NAMED(E2BIG),
					    NAMED(EACCES),
					    NAMED(EAGAIN),
					    NAMED(EBADF),
					    NAMED(EBUSY),
					    NAMED(EDEADLK),
					    NAMED(EDOM),
					    NAMED(EEXIST),
					    NAMED(EFAULT),
					    NAMED(EFBIG),
					    NAMED(EIDRM),
					    NAMED(EINTR),
					    NAMED(EINVAL),
					    NAMED(EIO),
					    NAMED(ELOOP),
					    NAMED(EMFILE),
					    NAMED(ENAMETOOLONG),
					    NAMED(ENOENT),
					    NAMED(ENOMEM),
					    NAMED(ENOSPC),
					    NAMED(ENOSYS),
					    NAMED(ENOTDIR),
					    NAMED(ENOTSUP),
					    NAMED(EOVERFLOW),
					    NAMED(EPERM),
					    NAMED(ERANGE),
					    NAMED(ESRCH),
					    NAMED(ETIMEDOUT),
					    {0, NULL}};

	return name_in(names, error);
}

const char *command_name(int command)
{
	static const struct name names[] = {NAMED(GETVAL),
					    NAMED(GETALL),
					    NAMED(GETPID),
					    NAMED(GETNCNT),
					    NAMED(GETZCNT),
					    NAMED(SETVAL),
					    NAMED(SETALL),
					    NAMED(IPC_STAT),
					    NAMED(IPC_SET),
					    NAMED(IPC_RMID),
					    {LINUX_IPC_INFO, "IPC_INFO"},
					    {LINUX_SEM_INFO, "SEM_INFO"},
					    {LINUX_SEM_STAT, "SEM_STAT"},
					    {LINUX_SEM_STAT_ANY, "SEM_STAT_ANY"},
					    {0, NULL}};

	return name_in(names, command);
}

const char *signal_name(int number)
{
	static const struct name names[] = {
		NAMED(SIGABRT), NAMED(SIGALRM), NAMED(SIGBUS),	NAMED(SIGFPE), NAMED(SIGHUP),
		NAMED(SIGILL),	NAMED(SIGKILL), NAMED(SIGSEGV), NAMED(SIGSYS), NAMED(SIGTERM),
		NAMED(SIGTRAP), NAMED(SIGUSR1), NAMED(SIGUSR2), {0, NULL}};

	return name_in(names, number);
}

const char *field_name(enum field field)
{
	static const char *const names[] = {"",		 "uid",	      "gid",	    "cuid",
					    "cgid",	 "mode",      "mode",	    "sem_nsems",
					    "sem_otime", "sem_ctime", "whole mode", "key"};

	return names[field];
}

static void name_or_number(struct buffer *text, const char *name, const char *kind, int number)
{
	if (name)
		buffer_printf(text, "%s", name);
	else
		buffer_printf(text, "%s%d", kind, number);
}

void describe_error(struct buffer *text, int error)
{
	buffer_printf(text, "-1 ");
	name_or_number(text, error ? error_name(error) : "with errno not set", "errno ", error);
}

static void describe_flags(struct buffer *text, int flags, const struct name *names)
{
	const char *plus = "";

	for (; names->name; names++) {
		if (flags & names->number) {
			buffer_printf(text, "%s%s", plus, names->name);
			flags &= ~names->number;
			plus = "+";
		}
	}
	if (flags)
		buffer_printf(text, "%s0%03o", plus, (unsigned)flags);
	else if (!*plus)
		buffer_printf(text, "0");
}

/* A long list is shown by its start and its last item. Returns whether to show item `i`. */
static bool start_item(struct buffer *text, size_t i, size_t count)
{
	if (i == ITEMS_SHOWN - 1 && count > ITEMS_SHOWN)
		buffer_printf(text, ", ...");
	if (i >= ITEMS_SHOWN - 1 && i < count - 1)
		return false;
	buffer_printf(text, "%s", i ? ", " : "");
	return true;
}

void describe_values(struct buffer *text, const unsigned short *values, size_t count)
{
	buffer_printf(text, "{");
	for (size_t i = 0; i < count; i++)
		if (start_item(text, i, count))
			buffer_printf(text, "%u", values[i]);
	buffer_printf(text, "}");
}

static void describe_ops(struct buffer *text, const struct sembuf *ops, size_t count)
{
	static const struct name flags[] = {NAMED(IPC_NOWAIT), NAMED(SEM_UNDO), {0, NULL}};

	buffer_printf(text, "{");
	for (size_t i = 0; i < count; i++) {
		if (!start_item(text, i, count))
			continue;
		buffer_printf(text, "{%u,%s%d,", ops[i].sem_num, ops[i].sem_op > 0 ? "+" : "",
			      ops[i].sem_op);
		describe_flags(text, ops[i].sem_flg, flags);
		buffer_printf(text, "}");
	}
	buffer_printf(text, "}");
}

static void describe_semget(struct buffer *text, const struct call *call)
{
	static const struct name flags[] = {NAMED(IPC_CREAT), NAMED(IPC_EXCL), {0, NULL}};

	if (call->key == IPC_PRIVATE)
		buffer_printf(text, "semget(IPC_PRIVATE, %d, ", call->nsems);
	else
		buffer_printf(text, "semget(0x%08x, %d, ", (unsigned)call->key, call->nsems);
	describe_flags(text, call->flags, flags);
}

static void describe_semctl(struct buffer *text, const struct call *call)
{
	buffer_printf(text, "semctl(%d, %d, ", call->id, call->semnum);
	name_or_number(text, command_name(call->command), "", call->command);
	if (call->twist == BAD_POINTER) {
		buffer_printf(text, ", bad pointer");
	} else if (call->command == SETVAL) {
		buffer_printf(text, ", %d", call->value);
	} else if (call->command == SETALL) {
		buffer_printf(text, ", ");
		describe_values(text, call->data, call->count);
	} else if (call->command == IPC_SET) {
		buffer_printf(text, ", {uid %lu, gid %lu, mode 0%03o}", (unsigned long)call->uid,
			      (unsigned long)call->gid, call->mode);
	}
}

static void describe_semop(struct buffer *text, const struct call *call)
{
	bool timed = call->function == CALL_SEMTIMEDOP;

	buffer_printf(text, "%s(%d, ", timed ? "semtimedop" : "semop", call->id);
	if (call->twist == BAD_POINTER)
		buffer_printf(text, "bad pointer");
	else
		describe_ops(text, call->data, call->count);
	buffer_printf(text, ", %zu", call->count);
	if (call->twist == NULL_TIMEOUT || call->twist == BAD_TIMEOUT_POINTER)
		buffer_printf(text, call->twist == NULL_TIMEOUT ? ", NULL" : ", bad pointer");
	else if (timed)
		buffer_printf(text, ", {%lld s, %ld ns}", (long long)call->timeout.tv_sec,
			      (long)call->timeout.tv_nsec);
}

void describe_call(struct buffer *text, const struct call *call)
{
	if (call->function == CALL_SEMGET)
		describe_semget(text, call);
	else if (call->function == CALL_SEMCTL)
		describe_semctl(text, call);
	else if (call->function == CALL_FTOK)
		buffer_printf(text, "ftok(\"%.*s%s\", 0x%x", PATH_SHOWN, (const char *)call->data,
			      call->count > PATH_SHOWN + 1 ? "..." : "", (unsigned)call->id);
	else
		describe_semop(text, call);
	buffer_printf(text, ")");
	if (call->twist == THREE_ARGUMENTS)
		buffer_printf(text, " with three arguments");
	if (call->twist == WITH_JUNK_BYTES)
		buffer_printf(text, " with junk in the rest of the %s",
			      call->command == SETVAL ? "union" : "semid_ds");
}

static void describe_output(struct buffer *text, const struct call *call,
			    const struct result *result)
{
	const struct sem_status *status = &result->status;
	const struct linux_info *info = &result->info;

	if (is_command(call, GETALL)) {
		buffer_printf(text, ", values ");
		describe_values(text, result->values, result->count);
	}
	if (fills_status(call))
		buffer_printf(
			text,
			", uid %lu, gid %lu, cuid %lu, cgid %lu, mode 0%03o, nsems %d, otime %lld, ctime %lld",
			(unsigned long)status->uid, (unsigned long)status->gid,
			(unsigned long)status->cuid, (unsigned long)status->cgid, status->mode,
			status->nsems, (long long)status->otime, (long long)status->ctime);
	if (fills_info(call))
		buffer_printf(
			text,
			", semmni %d, semmns %d, semmsl %d, semopm %d, semusz %d, semvmx %d, semaem %d",
			info->semmni, info->semmns, info->semmsl, info->semopm, info->semusz,
			info->semvmx, info->semaem);
}

void describe_result(struct buffer *text, const struct call *call, const struct result *result)
{
	if (result->ending == BLOCKED) {
		buffer_printf(text, "blocks");
	} else if (result->ending == HUNG) {
		buffer_printf(text, "has not returned after %g s", (double)patience_ms() / 1000);
	} else if (result->ending == DIED && WIFSIGNALED(result->wait_status)) {
		buffer_printf(text, "kills the caller with ");
		name_or_number(text, signal_name(WTERMSIG(result->wait_status)), "signal ",
			       WTERMSIG(result->wait_status));
	} else if (result->ending == DIED) {
		buffer_printf(text, "ends the caller");
	} else if (result->value == -1) {
		buffer_printf(text, "= ");
		describe_error(text, result->error);
	} else if (call->function == CALL_FTOK) {
		buffer_printf(text, "= 0x%08x", (unsigned)result->value);
	} else {
		buffer_printf(text, "= %ld", result->value);
		describe_output(text, call, result);
	}
}

static void describe_signal(struct buffer *text, int number)
{
	const char *effect = number == CAUGHT_SIGNAL	? "catches"
			     : number == IGNORED_SIGNAL ? "ignores"
			     : number == MASKED_SIGNAL	? "has masked"
							: "dies of";

	buffer_printf(text, "is sent %s, which it %s", signal_name(number), effect);
}

void describe_step(struct buffer *text, const struct step *step)
{
	static const char *const events[] = {
		[STEP_EXIT] = "calls exit() and is waited for",
		[STEP_QUICK_EXIT] = "calls _exit() and is waited for",
		[STEP_THREAD_END] = "returns and is joined",
		[STEP_EXEC] = "calls exec",
		[STEP_RESTART_CALLS] = "gives its signal handler SA_RESTART",
		[STEP_NEW_NAMESPACE] = "calls unshare(CLONE_NEWIPC)",
		[STEP_NEXT_SECOND] = "(the clock's second changes)",
	};

	switch (step->kind) {
	case STEP_CALL:
	case STEP_BEGIN:
	case STEP_FINISH:
		buffer_printf(text, "%s", step->kind == STEP_FINISH ? "... " : "");
		describe_call(text, &step->call);
		buffer_printf(text, " ");
		describe_result(text, &step->call, &step->result);
		break;
	case STEP_REPEAT:
		describe_call(text, &step->call);
		buffer_printf(text, " over and over, counting its successes");
		break;
	case STEP_SIGNAL:
		describe_signal(text, step->number);
		break;
	case STEP_FORK:
	case STEP_THREAD:
		buffer_printf(text, "starts as a %s of %s",
			      step->kind == STEP_FORK ? "fork" : "thread",
			      step->actor->parent->name);
		break;
	case STEP_UMASK:
		buffer_printf(text, "(the umask is 0%03o)", (unsigned)step->number);
		break;
	case STEP_NOTE:
	case STEP_OPAQUE:
		buffer_printf(text, "(%s)", step->text);
		break;
	default:
		buffer_printf(text, "%s", events[step->kind]);
	}
}

void describe_identity(struct buffer *text, const struct identity *identity)
{
	buffer_printf(text, "has gid %lu", (unsigned long)identity->gid);
	for (size_t i = 0; i < identity->group_count; i++)
		buffer_printf(text, "%s%lu", i ? " " : ", groups ",
			      (unsigned long)identity->groups[i]);
	if (identity->real_uid != identity->uid)
		buffer_printf(text, ", real uid %lu, real gid %lu",
			      (unsigned long)identity->real_uid, (unsigned long)identity->real_gid);
	if (identity->privileges & PRIVILEGE_ACCESS)
		buffer_printf(text, ", %s", ON_LINUX ? "CAP_IPC_OWNER" : "privilege");
	if (identity->privileges & PRIVILEGE_CONTROL)
		buffer_printf(text, ", %s", ON_LINUX ? "CAP_SYS_ADMIN" : "privilege");
	if (identity->uid == 0 && !identity->privileges)
		buffer_printf(text, ", no capability");
}
