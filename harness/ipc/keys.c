#include "harness/ipc/keys.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "harness/ipc/target.h"
#include "harness/util/alloc.h"

static const struct shape path_shape = {.columns = {{KIND_BYTE, 1, UCHAR_MAX}}};

static const struct form forms[] = {
	{"ftok(%, %)",
	 {KIND_LIST, KIND_NUMBER},
	 &key_facility,
	 .effects = ONLY_READS | BEYOND_MODEL,
	 .shape = &path_shape,
	 .returns = KIND_KEY},
	{0},
};

struct call FTOK(const char *path, int project) {
	struct call call = with_argument((struct call){.form = forms}, KIND_NUMBER, plain(project));

	call.list = list_of_bytes(path, strlen(path));
	return call;
}

static struct result
perform(const struct target *target, const struct call *call)
{
	char *path = allocate(call->list.length + 1, 1);

	for (struct cursor at = {.list = &call->list}; next_numbers(&at);)
		path[at.index] = (char)at.numbers[0];
	errno = 0;

	key_t key = target->make_key(path, (int)number_of(call, KIND_NUMBER));
	struct result result = {RETURNED, plain(key), .error = key == -1 ? errno : 0};

	free(path);
	return result;
}

const struct facility key_facility = {.forms = forms, .perform = perform};
