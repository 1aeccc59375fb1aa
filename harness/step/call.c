#include "harness/step/call.h"

#include <limits.h>
#include <stdint.h>

static int place_of(const struct call *call, enum kind kind)
{
	for (int i = 0; call->form && i < MOST_ARGUMENTS; i++)
		if (call->form->kinds[i] == kind)
			return i;
	return -1;
}

bool takes(const struct call *call, enum kind kind)
{
	return place_of(call, kind) >= 0;
}

struct value argument_of(const struct call *call, enum kind kind)
{
	int place = place_of(call, kind);

	return place < 0 ? plain(0) : call->arguments[place];
}

long long number_of(const struct call *call, enum kind kind)
{
	return argument_of(call, kind).number;
}

int id_of(const struct call *call)
{
	return (int)number_of(call, KIND_ID);
}

struct call with_argument(struct call call, enum kind kind, struct value value)
{
	int place = place_of(&call, kind);

	if (place >= 0)
		call.arguments[place] = value;
	return call;
}

struct call with_oddity(struct call call, enum oddity oddity)
{
	call.oddity = oddity;
	return call;
}

bool does(const struct call *call, unsigned effects)
{
	return call->form && (call->form->effects & effects);
}

void set_field(struct result *result, int field, long long number)
{
	result->fields[field] = plain(number);
	result->fields_known |= 1U << field;
}

enum kind kind_of_field(const struct form *form, int field)
{
	if (field != FIELD_RETURN)
		return form->fields[field].kind;
	return form->returns ? form->returns : KIND_NUMBER;
}

int field_about(const struct form *form, enum aspect aspect)
{
	for (int field = 0; form->fields[field].name; field++)
		if (form->fields[field].aspect == aspect)
			return field;
	return FIELD_RETURN;
}

struct part lone_part(enum kind kind, struct value *value)
{
	switch (kind) {
	case KIND_UID:
	case KIND_GID:
		return (struct part){kind, value, 0, UINT32_MAX};
	case KIND_MODE:
		return (struct part){kind, value, 0, USHRT_MAX};
	case KIND_LIST:
		return (struct part){KIND_NONE, value, 0, 0};
	default:
		return (struct part){kind, value, INT_MIN, INT_MAX};
	}
}

bool part_of_list(const struct shape *shape, const struct list *list, size_t index,
		  struct part *part)
{
	size_t column = index % (MOST_COLUMNS + 1);

	if (index / (MOST_COLUMNS + 1) >= list->count)
		return false;

	struct item *item = &list->items[index / (MOST_COLUMNS + 1)];

	if (column < MOST_COLUMNS)
		*part = (struct part){shape->columns[column].kind, &item->columns[column],
				      shape->columns[column].least, shape->columns[column].most};
	else if (item->up_to.symbol || item->up_to.number)
		*part = (struct part){shape->length, &item->up_to, 1, LONGEST_LIST};
	else
		*part = (struct part){KIND_NONE, &item->up_to, 0, 0};
	return true;
}

bool part_of_call(const struct call *call, size_t index, struct part *part)
{
	if (!call->form)
		return false;
	if (index >= MOST_ARGUMENTS)
		return part_of_list(call->form->shape, &call->list, index - MOST_ARGUMENTS, part);
	*part = lone_part(call->form->kinds[index], (struct value *)&call->arguments[index]);
	return true;
}
