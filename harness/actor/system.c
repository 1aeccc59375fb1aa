#include "harness/actor/system.h"

#include <unistd.h>

#include "harness/actor/conclusion.h"
#include "harness/os/defaults.h"

struct system the_system;

bool able(unsigned needs)
{
	return (needs & ABILITIES & ~the_system.abilities) == 0;
}

bool would_isolate(unsigned needs)
{
	if (needs & (NEEDS_HOST | NEEDS_NO_NAMESPACE))
		return false;
	return the_system.isolation == ISOLATED ||
	       (the_system.isolation == ISOLATED_ALONE && !(needs & NEEDS_OTHER_IDS));
}

static _Noreturn void lacks_identities(void)
{
	if (!able(NEEDS_TRUE_IDS))
		conclude(
			UNTESTED,
			"needs real ids, and here they are only pretended: use sudo, not fakeroot, proot or an unmapped user namespace");
	if (the_system.why_no_identities[0])
		conclude(UNTESTED, "needs to switch ids, but %s: use sudo outside any container",
			 the_system.why_no_identities);
	conclude(UNTESTED, "needs to act as other users: sudo would cover it%s",
		 ON_LINUX ? ", as would newuidmap and a range in /etc/subuid and /etc/subgid" : "");
}

static _Noreturn void lacks_privilege(const char *capability)
{
	conclude(UNTESTED, "needs %s over this IPC namespace: %s", capability,
		 the_system.subordinate ? "use sudo, or leave out --no-isolation"
					: "grant it to the container, or use sudo outside");
}

void need(unsigned needs)
{
	unsigned lacking = needs & ABILITIES & ~the_system.abilities;
	unsigned of_identities = NEEDS_TRUE_IDS | NEEDS_UNPRIVILEGED | NEEDS_OTHER_IDS |
				 NEEDS_IDENTITIES | NEEDS_ACCESS_PRIVILEGE |
				 NEEDS_CONTROL_PRIVILEGE | NEEDS_WIDE_IDS | NEEDS_NESTED_NAMESPACE;

	if ((lacking & of_identities) && !able(NEEDS_IDENTITIES))
		lacks_identities();
	if (lacking & NEEDS_ACCESS_PRIVILEGE)
		lacks_privilege("CAP_IPC_OWNER");
	if (lacking & NEEDS_CONTROL_PRIVILEGE)
		lacks_privilege("CAP_SYS_ADMIN");
	if (lacking & NEEDS_NO_TRACER)
		conclude(UNTESTED, "needs to run without a tracer such as strace, gdb or proot");
	if (lacking & NEEDS_CAPABILITIES)
		conclude(UNSUPPORTED, "this system has no capabilities");
	if (lacking & NEEDS_WIDE_IDS)
		conclude(
			UNTESTED,
			"needs ids above 65535, which cannot be taken here: use sudo outside any user namespace");
	if (lacking)
		conclude(
			UNTESTED,
			"needs a private IPC namespace: use sudo, without --no-isolation, on a system that has them");
}

long known_limit(enum ipc_limit limit)
{
	return the_system.limits[limit].value;
}

void known_limits(long limits[LIMITS])
{
	for (enum ipc_limit limit = 0; limit < LIMITS; limit++)
		limits[limit] = known_limit(limit);
}

bool may_exhaust(void)
{
	return able(NEEDS_NAMESPACE) || the_system.may_exhaust;
}

bool may_take(const struct facility *facility, long size)
{
	const struct limit *in_all = &the_system.limits[facility->total_size_limit];

	return may_exhaust() || in_all->kind == LIMIT_NONE || size <= in_all->value / 4;
}
