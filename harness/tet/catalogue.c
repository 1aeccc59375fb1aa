#include "harness/tet/catalogue.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness/util/alloc.h"

const char *const interface_names[] = {"semget", "semctl", "semop"};

static struct assertion *sorted;
static size_t sorted_count;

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

size_t catalogue_index(const struct assertion *assertion)
{
	return (size_t)(assertion - catalogue_at(0));
}

struct assertion_id id_of_assertion(const struct assertion *assertion)
{
	struct assertion_id id;

	snprintf(id.text, sizeof(id.text), "%s:%d", assertion->interface, assertion->number);
	return id;
}
