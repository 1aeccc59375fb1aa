#include "reference/ids.h"

#include <limits.h>

#include "reference/model/state.h"

/* Enough that a removed set's id stays invalid for long; more would reach lower indexes. */
enum { SPARE_IDS = 16384 };

int ids_mirror(int id)
{
	return id ^ INT_MAX;
}

void ids_keep_in_range(struct ipc_system *system)
{
	long wanted = system->limits[LIMIT_SEMMNI] + SPARE_IDS;
	int count = wanted > IDS_MOST_SETS ? IDS_MOST_SETS + 1 : (int)wanted;

	system->last_id %= count;
	for (int tries = 0; tries < count && set_with_id(system, system->last_id + 1); tries++)
		system->last_id = (system->last_id + 1) % count;
}
