#include "harness/os/privilege.h"

#include <stdint.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/prctl.h>
#include <sys/syscall.h>
#endif
#ifdef HAVE_LIBCAP
#include <sys/capability.h>
#endif

/* CAP_IPC_OWNER and CAP_SYS_ADMIN, whose header a musl system may lack. */
#define ACCESS_BIT (UINT64_C(1) << 15)
#define CONTROL_BIT (UINT64_C(1) << 21)

#if defined(HAVE_LIBCAP)

static bool read_effective(uint64_t *mask)
{
	cap_t held = cap_get_proc();
	cap_flag_value_t flag;

	if (!held)
		return false;
	*mask = 0;
	for (cap_value_t bit = 0; bit < 64; bit++)
		if (cap_get_flag(held, bit, CAP_EFFECTIVE, &flag) == 0 && flag == CAP_SET)
			*mask |= UINT64_C(1) << bit;
	cap_free(held);
	return true;
}

static void hold_only(uint64_t mask)
{
	cap_t wanted = cap_init();

	for (cap_value_t bit = 0; wanted && bit < 64; bit++) {
		if (mask >> bit & 1) {
			cap_set_flag(wanted, CAP_EFFECTIVE, 1, &bit, CAP_SET);
			cap_set_flag(wanted, CAP_PERMITTED, 1, &bit, CAP_SET);
		}
	}
	cap_set_proc(wanted);
	cap_free(wanted);
}

#elif defined(__linux__)

/* Even without libcap, uid 0 alone proves nothing here: a container's root lacks both bits. */
enum { CAPABILITY_VERSION_3 = 0x20080522 };

struct capability_words {
	uint32_t effective, permitted, inheritable;
};

static bool read_effective(uint64_t *mask)
{
	uint32_t header[2] = {CAPABILITY_VERSION_3, 0};
	struct capability_words words[2] = {{0}};

	if (syscall(SYS_capget, header, words) != 0)
		return false;
	*mask = (uint64_t)words[1].effective << 32 | words[0].effective;
	return true;
}

static void hold_only(uint64_t mask)
{
	uint32_t header[2] = {CAPABILITY_VERSION_3, 0};
	struct capability_words words[2] = {{(uint32_t)mask, (uint32_t)mask, 0}};

	syscall(SYS_capset, header, words);
}

#else

static bool read_effective(uint64_t *mask)
{
	*mask = 0;
	return false;
}

static void hold_only(uint64_t mask)
{
	(void)mask;
}

#endif

bool has_capabilities(void)
{
	uint64_t mask;

	return read_effective(&mask);
}

unsigned privileges_held(void)
{
	uint64_t mask;

	if (!read_effective(&mask))
		return geteuid() == 0 ? PRIVILEGE_ACCESS | PRIVILEGE_CONTROL : 0;
	return (mask & ACCESS_BIT ? PRIVILEGE_ACCESS : 0U) |
	       (mask & CONTROL_BIT ? PRIVILEGE_CONTROL : 0U) |
	       (mask & ~(ACCESS_BIT | CONTROL_BIT) ? PRIVILEGE_OTHER : 0U);
}

void privileges_survive_setuid(void)
{
#ifdef __linux__
	prctl(PR_SET_KEEPCAPS, 1L, 0L, 0L, 0L);
#endif
}

void privileges_keep_only(unsigned privileges)
{
	hold_only((privileges & PRIVILEGE_ACCESS ? ACCESS_BIT : 0) |
		  (privileges & PRIVILEGE_CONTROL ? CONTROL_BIT : 0));
}
