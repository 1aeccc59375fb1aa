#include "harness/os/identity.h"

#include <errno.h>
#include <grp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "harness/os/privilege.h"
#include "harness/os/process.h"

/*
 * With _DARWIN_C_SOURCE, the name getgroups is bound to a function that looks up the account's
 * groups and ignores setgroups.
 */
#ifdef __APPLE__
int groups_of_process(int size, gid_t list[]) __asm__("_getgroups");
#else
#define groups_of_process getgroups
#endif

static bool switch_ids(const struct identity *to)
{
#ifdef HAVE_SETRESUID
	return setresgid(to->real_gid, to->gid, to->gid) == 0 &&
	       setresuid(to->real_uid, to->uid, to->uid) == 0;
#else
	return setregid(to->real_gid, to->gid) == 0 && setreuid(to->real_uid, to->uid) == 0;
#endif
}

/* The BSDs keep the effective gid in the list's first place, so it is put there for all. */
static bool switch_groups(const struct identity *to)
{
	gid_t list[1 + COUNT_OF(to->groups)] = {to->gid};

	memcpy(list + 1, to->groups, sizeof(to->groups));
#ifdef __linux__
	/* Here it would hide a system that looks at the list alone. */
	return setgroups(to->group_count, list + 1) == 0;
#else
	return setgroups((int)to->group_count + 1, list) == 0;
#endif
}

static bool groups_are(const struct identity *wanted)
{
	gid_t held[2 + COUNT_OF(wanted->groups)];
	int count = groups_of_process((int)COUNT_OF(held), held);
	size_t found = 0;

	for (int i = 0; i < count; i++) {
		bool listed = false;

		for (size_t j = 0; j < wanted->group_count; j++)
			listed |= held[i] == wanted->groups[j];
		if (listed)
			found++;
		else if (held[i] != wanted->gid)
			return false;
	}
	return count >= 0 && found == wanted->group_count;
}

bool identity_assume(const struct identity *identity, struct problem *problem)
{
	if (identity->privileges)
		privileges_survive_setuid();
	if (!switch_groups(identity))
		return complain(problem, "setgroups gives \"%s\"", strerror(errno));
	if (!switch_ids(identity))
		return complain(problem, "switching to uid %lu and gid %lu gives \"%s\"",
				(unsigned long)identity->uid, (unsigned long)identity->gid,
				strerror(errno));
	if (geteuid() != identity->uid || getuid() != identity->real_uid ||
	    getegid() != identity->gid || getgid() != identity->real_gid || !groups_are(identity))
		return complain(problem, "the ids read back are not those that were set");
	privileges_keep_only(identity->privileges);
	if (has_capabilities() && privileges_held() != identity->privileges)
		return complain(problem, "the capabilities read back are not those that were set");
	return true;
}

enum witness identity_witness(void)
{
	unsigned long effective;

	if (!own_status("Uid:", 1, &effective))
		return WITNESS_ABSENT;
	return effective == geteuid() ? WITNESS_AGREES : WITNESS_DISAGREES;
}

const char *user_name(void)
{
	static char line[1024];
	FILE *accounts = fopen("/etc/passwd", "r");
	const char *name = NULL;

	while (accounts && !name && fgets(line, sizeof(line), accounts)) {
		char *name_end = strchr(line, ':');
		char *uid = name_end ? strchr(name_end + 1, ':') : NULL, *uid_end;

		if (uid && strtoul(uid + 1, &uid_end, 10) == getuid() && uid_end != uid + 1) {
			*name_end = '\0';
			name = line;
		}
	}
	if (accounts)
		fclose(accounts);
	if (!name)
		name = getuid() == 0 ? "root" : getenv("LOGNAME");
	return name && *name ? name : "unknown";
}
