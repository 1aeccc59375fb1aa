#include "reference/model/state.h"

struct sem_reply sem_call(struct ipc_system *system, const struct ipc_caller *caller,
			  const struct sem_request *request, time_t now)
{
	struct sem_context call = {
		.system = system, .caller = caller, .request = request, .now = now};

	switch (request->function) {
	case SEM_GET:
		do_semget(&call);
		break;
	case SEM_CONTROL:
		do_semctl(&call);
		break;
	case SEM_OPERATE:
		do_semop(&call);
		break;
	}
	return call.reply;
}
