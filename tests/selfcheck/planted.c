#include "tests/selfcheck/planted.h"

#include "harness/explore/search.h"

/* explore's model is the same core, and must be sound. The server is forked before any search. */
bool planted_in_core(const char *name)
{
	return search.sequence == 0 && planted(name);
}
