#include "harness/step/value.h"

#include <stdlib.h>
#include <string.h>

#include "harness/util/alloc.h"

enum { LONGEST_IN_FULL = 8 };

bool same_name(const char *one, const char *other)
{
	return one == other || (one && other && strcmp(one, other) == 0);
}

bool same_value(struct value one, struct value other)
{
	if (!one.symbol && !other.symbol)
		return one.number == other.number;
	return same_name(one.symbol, other.symbol) && one.offset == other.offset &&
	       one.negated == other.negated;
}

struct value value_plus(struct value value, int more)
{
	value.number += more;
	value.offset += value.symbol ? more : 0;
	return value;
}

struct value value_negated(struct value value)
{
	return (struct value){-value.number, value.symbol, -value.offset,
			      value.symbol && !value.negated};
}

static bool goes_on(const struct item *item)
{
	return item->up_to.symbol || item->up_to.number;
}

static size_t length_after(const struct item *item, size_t before)
{
	long long up_to = item->up_to.number < LONGEST_LIST ? item->up_to.number : LONGEST_LIST;

	return up_to > (long long)before ? (size_t)up_to : before + 1;
}

void list_add(struct list *list, struct item item)
{
	list->items = grow(list->items, list->count, sizeof(item));
	list->items[list->count++] = item;
	list->length = length_after(&item, list->length);
}

struct list list_of(const void *array, size_t length, int columns, number_source *number)
{
	struct list list = {0};
	long long recent[MOST_COLUMNS][3] = {{0}};
	size_t pattern = 0; /* the items since the last run */

	for (size_t i = 0; i < length; i++) {
		bool keeps_stride = length > LONGEST_IN_FULL && pattern >= 3;

		for (int column = 0; column < columns; column++) {
			long long next = number(array, i, column), *last = recent[column];

			keeps_stride &= next - last[1] == last[0] - last[2];
			last[2] = last[1];
			last[1] = last[0];
			last[0] = next;
		}
		if (keeps_stride) {
			list.items[list.count - 1].up_to.number = (long long)++list.length;
			continue;
		}
		pattern = pattern && goes_on(&list.items[list.count - 1]) ? 1 : pattern + 1;
		list_add(&list, (struct item){.columns = {plain(recent[0][0]), plain(recent[1][0]),
							  plain(recent[2][0])}});
	}
	return list;
}

static long long byte_at(const void *bytes, size_t index, int column)
{
	(void)column;
	return ((const unsigned char *)bytes)[index];
}

struct list list_of_bytes(const void *bytes, size_t length)
{
	return list_of(bytes, length, 1, byte_at);
}

void list_measure(struct list *list)
{
	list->length = 0;
	for (size_t i = 0; i < list->count; i++)
		list->length = length_after(&list->items[i], list->length);
}

/* The cursor is read to its end, and then stays there. */
static long long next_from(const void *cursor, size_t index, int column)
{
	struct cursor *at = *(struct cursor *const *)cursor;

	if (at->read == index)
		next_numbers(at);
	return at->numbers[column];
}

void list_resize(struct list *list, size_t length)
{
	struct cursor *at = &(struct cursor){.list = list};

	if (list->length == length)
		return;

	struct list resized = list_of(&at, length, MOST_COLUMNS, next_from);

	list_free(list);
	*list = resized;
}

struct list list_copy(const struct list *list)
{
	struct list copy = {0};

	for (size_t i = 0; i < list->count; i++)
		list_add(&copy, list->items[i]);
	return copy;
}

void list_free(struct list *list)
{
	free(list->items);
	*list = (struct list){0};
}

size_t list_first_difference(const struct list *one, const struct list *other)
{
	struct cursor left = {.list = one}, right = {.list = other};
	size_t alike = 0;

	while (next_numbers(&left) && next_numbers(&right) &&
	       memcmp(left.numbers, right.numbers, sizeof(left.numbers)) == 0)
		alike++;
	return alike;
}

static bool same_item(const struct item *one, const struct item *other)
{
	for (int i = 0; i < MOST_COLUMNS; i++)
		if (one->columns[i].number != other->columns[i].number)
			return false;
	return one->up_to.number == other->up_to.number;
}

bool same_numbers(const struct list *one, const struct list *other)
{
	size_t alike = 0;

	while (alike < one->count && alike < other->count &&
	       same_item(&one->items[alike], &other->items[alike]))
		alike++;
	return one->length == other->length &&
	       (alike == one->count || list_first_difference(one, other) == one->length);
}

bool next_numbers(struct cursor *at)
{
	const struct item *last = at->items_read ? &at->list->items[at->items_read - 1] : NULL;

	if (at->read == at->list->length)
		return false;
	at->index = at->read++;
	if (last && last->up_to.number >= (long long)at->read) {
		for (int i = 0; i < MOST_COLUMNS; i++) {
			long long next = at->before[i] + at->stride[i];

			at->before[i] = at->numbers[i];
			at->numbers[i] = next;
		}
		return true;
	}
	at->pattern = last && goes_on(last) ? 1 : at->pattern + 1;
	for (int i = 0; i < MOST_COLUMNS; i++) {
		long long next = at->list->items[at->items_read].columns[i].number;

		at->stride[i] = at->pattern > 2 ? next - at->before[i] : 0;
		at->before[i] = at->pattern > 1 ? at->numbers[i] : next;
		at->numbers[i] = next;
	}
	at->items_read++;
	return true;
}

long long number_at(const struct list *list, size_t index, int column)
{
	struct cursor at = {.list = list};

	while (next_numbers(&at) && at.index < index)
		continue;
	return at.numbers[column];
}
