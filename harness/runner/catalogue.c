#include "harness/runner/catalogue.h"

#include <stdlib.h>
#include <string.h>

#include "harness/util/alloc.h"

const char *const interface_names[] = {"semget", "semctl", "semop"};
const char *const standard_names[] = {"xpg4", "posix2017", "posix2024", "linux"};

static const struct {
	const char *name;
	enum standard first_standard;
} sources[] = {
	[XPG4] = {"xpg4", STANDARD_XPG4},
	[XPG4_LIMIT] = {"xpg4-limit", STANDARD_XPG4},
	[POSIX2017] = {"posix2017", STANDARD_POSIX2017},
	[POSIX2024] = {"posix2024", STANDARD_POSIX2024},
	[MANUALS] = {"manuals", STANDARD_POSIX2017},
	[LINUX] = {"linux", STANDARD_LINUX},
};

static struct assertion *sorted;
static size_t sorted_count;

const char *source_name(enum source source)
{
	return sources[source].name;
}

bool standard_includes(enum standard standard, enum source source)
{
	return standard >= sources[source].first_standard;
}

static int interface_rank(const char *interface)
{
	int rank = 0;

	while (rank < INTERFACES && strcmp(interface_names[rank], interface) != 0)
		rank++;
	return rank;
}

static int in_catalogue_order(const void *left, const void *right)
{
	const struct assertion *a = left, *b = right;
	int by_interface = interface_rank(a->interface) - interface_rank(b->interface);

	return by_interface ? by_interface : (a->number > b->number) - (a->number < b->number);
}

size_t catalogue_size(void)
{
	if (sorted)
		return sorted_count;
	for (const struct assertion *const *entry = all_assertions; *entry; entry++) {
		sorted = grow(sorted, sorted_count, sizeof(*sorted));
		sorted[sorted_count++] = **entry;
	}
	if (sorted)
		qsort(sorted, sorted_count, sizeof(*sorted), in_catalogue_order);
	return sorted_count;
}

const struct assertion *catalogue_at(size_t index)
{
	return index < catalogue_size() ? &sorted[index] : NULL;
}

const struct assertion *catalogue_find(const char *interface, int number)
{
	const struct assertion wanted = {.interface = interface, .number = number};
	size_t count = catalogue_size();

	return bsearch(&wanted, sorted, count, sizeof(*sorted), in_catalogue_order);
}
