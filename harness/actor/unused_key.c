#include "harness/actor/unused_key.h"

#include <errno.h>
#include <unistd.h>

#include "harness/actor/ask.h"
#include "harness/actor/conclusion.h"
#include "harness/actor/system.h"
#include "harness/os/clock.h"

enum { MOST_TRIES = 16 };

static bool is_taken(const struct facility *facility, key_t key)
{
	struct step *probe = ask(actor_for(USER), get_call(facility, key, 0, 0));
	/* No other program's object is behind an id of ours, whatever the system says. */
	bool taken = succeeded(probe) ? !owned_with_id(facility, returned(probe))
				      : probe->result.error == EACCES;

	if (probe->result.ending != RETURNED) {
		record_failure(probe, (struct expectation){EXPECT_ERROR, .value = plain(ENOENT)});
		conclude(UNRESOLVED, SET_UP_FAILED);
	}
	discard(probe);
	return taken;
}

bool claim_if_unused(const struct facility *facility, key_t key)
{
	if (!able(NEEDS_NAMESPACE) && is_taken(facility, key))
		return false;
	claim_key(facility, key);
	return true;
}

key_t find_unused_key(const struct facility *facility)
{
	static struct random random;

	if (!random.state)
		random.state = (uint64_t)getpid() << 40 ^ (uint64_t)monotonic_us();
	for (int tries = 0; tries < MOST_TRIES; tries++) {
		key_t key = below(&random, INT32_MAX);

		if (!is_special_key(key) && !key_is_claimed(facility, key) &&
		    claim_if_unused(facility, key))
			return key;
	}
	conclude(UNRESOLVED, "%s says that every key tried already has a %s", facility->get_name,
		 facility->noun);
}
