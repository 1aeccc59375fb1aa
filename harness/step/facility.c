#include "harness/step/facility.h"

#include <sys/ipc.h>

struct call call_that(const struct facility *facility, enum effect effect, int id)
{
	struct call call = {.form = facility->forms};

	while (!does(&call, effect))
		call.form++;
	return with_argument(call, KIND_ID, plain(id));
}

struct call get_call(const struct facility *facility, key_t key, long size, int flags)
{
	struct call call = with_argument(call_that(facility, GETS, 0), KIND_KEY, plain(key));

	return with_argument(with_argument(call, KIND_SIZE, plain(size)), KIND_FLAGS, plain(flags));
}

bool asks_to_create(const struct call *call)
{
	return does(call, GETS) && (number_of(call, KIND_KEY) == IPC_PRIVATE ||
				    (number_of(call, KIND_FLAGS) & IPC_CREAT));
}

bool could_change_object(const struct call *call)
{
	return takes(call, KIND_ID) && id_of(call) >= 0 && !does(call, ONLY_READS) &&
	       !call->form->facility->is_futile(call);
}
