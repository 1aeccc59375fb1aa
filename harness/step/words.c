#include <errno.h>

#include "harness/step/text.h"

const struct constant error_names[] = {
	CONSTANT(E2BIG),
	CONSTANT(EACCES),
	CONSTANT(EAGAIN),
	CONSTANT(EBADF),
	CONSTANT(EBUSY),
	CONSTANT(EDEADLK),
	CONSTANT(EDOM),
	CONSTANT(EEXIST),
	CONSTANT(EFAULT),
	CONSTANT(EFBIG),
	CONSTANT(EIDRM),
	CONSTANT(EINTR),
	CONSTANT(EINVAL),
	CONSTANT(EIO),
	CONSTANT(ELOOP),
	CONSTANT(EMFILE),
	CONSTANT(ENAMETOOLONG),
	CONSTANT(ENOENT),
	CONSTANT(ENOMEM),
	CONSTANT(ENOSPC),
	CONSTANT(ENOSYS),
	CONSTANT(ENOTDIR),
	CONSTANT(ENOTSUP),
	CONSTANT(EOVERFLOW),
	CONSTANT(EPERM),
	CONSTANT(ERANGE),
	CONSTANT(ESRCH),
	CONSTANT(ETIMEDOUT),
	{0, NULL},
};

const struct constant signal_names[] = {
	CONSTANT(SIGABRT), CONSTANT(SIGALRM), CONSTANT(SIGBUS),	 CONSTANT(SIGFPE),
	CONSTANT(SIGHUP),  CONSTANT(SIGILL),  CONSTANT(SIGKILL), CONSTANT(SIGSEGV),
	CONSTANT(SIGSYS),  CONSTANT(SIGTERM), CONSTANT(SIGTRAP), CONSTANT(SIGUSR1),
	CONSTANT(SIGUSR2), {0, NULL},
};

const char *const oddity_words[ODDITIES] = {
	[THREE_ARGUMENTS] = "with three arguments",
	[JUNK_BYTES] = "with junk in the unused bytes",
	[BAD_POINTER] = "with a bad pointer",
	[NULL_TIMEOUT] = "with a null timeout",
	[BAD_TIMEOUT_POINTER] = "with a bad timeout pointer",
};

const char *const expectation_words[EXPECTATION_KINDS] = {
	[EXPECT_UNEQUAL] = "anything but",
	[EXPECT_SUCCESS] = "success",
	[EXPECT_BLOCKED] = "it to block",
	[EXPECT_NO_OVERRUN] = "no write past the end of the buffer",
	[EXPECT_INPUT_KEPT] = "no write to its arguments",
};

const char *constant_name(const struct constant *constants, long long number)
{
	while (constants->name && constants->number != number)
		constants++;
	return constants->name;
}
