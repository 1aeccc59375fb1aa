#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "harness/actor/system.h"
#include "harness/os/namespace.h"
#include "harness/os/privilege.h"
#include "harness/os/process.h"
#include "harness/os/subordinate.h"
#include "harness/runner/job.h"
#include "harness/runner/probe.h"
#include "harness/step/identities.h"
#include "harness/util/io.h"

struct attempt {
	bool switched;
	bool genuine; /* the kernel agrees that the ids have changed */
	struct problem problem;
};

static struct attempt become(const struct identity *identity)
{
	struct attempt attempt = {0};

	attempt.switched = identity_assume(identity, &attempt.problem);

	enum witness witness = identity_witness();
	bool refused = kill(getppid(), 0) != 0 && errno == EPERM;

	attempt.genuine = witness == WITNESS_ABSENT ? refused || identity->uid == 0
						    : witness == WITNESS_AGREES;
	/* Under a pretence, it may be the read-back that fails. */
	attempt.switched |= witness == WITNESS_DISAGREES;
	return attempt;
}

static struct attempt try_identity(const struct identity *identity)
{
	struct attempt attempt = {.problem.text = "a child that tries it dies"};
	int answer[2], hold[2];
	char nothing;

	if (pipe(answer) != 0 || pipe(hold) != 0)
		fatal("cannot make a pipe");

	pid_t child = fork();

	if (child == 0) {
		close(hold[1]);
		shed_descriptors();
		attempt = become(identity);
		write_whole(answer[1], &attempt, sizeof(attempt));
		read_whole(hold[0], &nothing, 1);
		_exit(0);
	}
	close(answer[1]);
	close(hold[0]);
	if (child > 0 && read_whole(answer[0], &attempt, sizeof(attempt)) && attempt.switched &&
	    kill(child, 0) != 0)
		attempt.switched =
			complain(&attempt.problem, "a child that did could not be signalled");
	close(answer[0]);
	close(hold[1]);
	if (child > 0)
		reap(child);
	return attempt;
}

static bool identities_are_mapped(void)
{
	return ids_are_mapped(FIRST_ID, FIRST_ID) &&
	       ids_are_mapped(FIRST_ID + ID_BLOCK - 1, FIRST_ID + ID_BLOCK - 1);
}

static unsigned abilities_as_oneself(void)
{
	return NEEDS_TRUE_IDS | (geteuid() != 0 ? NEEDS_UNPRIVILEGED : 0U) |
	       (identities_are_mapped() ? NEEDS_OTHER_IDS : 0U);
}

static unsigned abilities_with_identities(void)
{
	unsigned held = geteuid() == 0 ? privileges_held() : 0;
	struct attempt wide = try_identity(WIDE_IDS);

	return NEEDS_TRUE_IDS | NEEDS_UNPRIVILEGED | NEEDS_OTHER_IDS | NEEDS_IDENTITIES |
	       (held & PRIVILEGE_ACCESS ? NEEDS_ACCESS_PRIVILEGE : 0U) |
	       (held & PRIVILEGE_CONTROL ? NEEDS_CONTROL_PRIVILEGE : 0U) |
	       (has_capabilities() ? NEEDS_CAPABILITIES : 0U) |
	       (wide.switched && wide.genuine ? NEEDS_WIDE_IDS : 0U);
}

static unsigned host_abilities(void)
{
	if (identity_witness() == WITNESS_DISAGREES || !ids_are_mapped(geteuid(), getegid()))
		return 0;
	if (geteuid() != 0 && the_system.target == &host_target)
		the_system.subordinate = enter_subordinate_namespace();
	if (geteuid() != 0)
		return abilities_as_oneself();

	struct attempt attempt = try_identity(OWNER_SUPP_GROUP);

	if (attempt.switched)
		return attempt.genuine ? abilities_with_identities() : 0;
	snprintf(the_system.why_no_identities, sizeof(the_system.why_no_identities), "%.200s",
		 attempt.problem.text);
	return abilities_as_oneself();
}

void probe_identities(void)
{
	unsigned simulated =
		ABILITIES & ~(unsigned)(NEEDS_NAMESPACE | NEEDS_NESTED_NAMESPACE | NEEDS_NO_TRACER);
	unsigned untraced = is_traced() ? 0U : NEEDS_NO_TRACER;

	the_system.host_abilities = host_abilities() | untraced;
	the_system.abilities = the_system.target == &host_target ? the_system.host_abilities
								 : simulated | untraced;
}
