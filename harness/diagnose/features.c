#include "harness/diagnose/features.h"

#include <sys/ipc.h>

#include "reference/model/state.h"

/* In the words, %s is the facility's noun. */
static const struct feature common[FEATURES] = {
	[WITH_KEY] = {"a key", .flags = LASTS},
	[WITH_OPENING] = {"an existing %s", .flags = LASTS},
	[WITH_WAIT] = {"a wait", .flags = LASTS},
	[WITH_CAUGHT_SIGNAL] = {"a caught signal", .flags = LASTS},
	[WITH_HARMLESS_SIGNAL] = {"an ignored or masked signal", .flags = LASTS},
	[WITH_EXIT] = {"a process's end", .flags = LASTS},
	[WITH_SUDDEN_EXIT] = {"_exit or a fatal signal", .flags = LASTS},
	[WITH_LEAVING] = {"leaving the IPC namespace", LASTS, .source = LINUX},
	[WITH_FORK] = {"fork", .flags = LASTS | IS_ODD},
	[WITH_THREAD] = {"a thread", .flags = LASTS | IS_ODD},
	[WITH_EXEC] = {"exec", .flags = LASTS | IS_ODD},
	[WITH_RESTART] = {"SA_RESTART", LASTS | IS_ODD, .source = LINUX},
	[WITH_UMASK] = {"a umask", .flags = LASTS | IS_ODD},
	[WITH_NEGATIVE_ID] = {"a negative id", .flags = IS_ODD},
	[WITH_UNUSED_ID] = {"an id that names no %s", .flags = IS_ODD},
	[WITH_BAD_POINTER] = {"a bad pointer", IS_ODD, .source = MANUALS},
	[WITH_THREE_ARGUMENTS] = {"three arguments", .flags = IS_ODD},
	[WITH_JUNK] = {"junk in what should be ignored", .flags = IS_ODD},
	[WITH_CREATOR_ALONE] = {.words = "a creator who is not the owner"},
	[WITH_OWNER_ALONE] = {.words = "an owner who is not the creator"},
	[WITH_CREATORS_GROUP] = {.words = "a caller in the creator's group alone"},
	[WITH_OWNERS_GROUP] = {.words = "a caller in the owner's group alone"},
	[WITH_PRIVILEGE] = {.words = "a privileged caller"},
	[WITH_POWERLESS_ROOT] = {.words = "uid 0 without capabilities"},
	[WITH_LIMITED_ACCESS] = {.words = "a caller who may not both read and alter"},
	[WITH_NO_CONTROL] = {.words = "a caller who is neither owner nor creator"},
};

const struct feature *feature_at(const struct facility *facility, int number)
{
	return number < FACILITY_FEATURES ? &facility->features[number] : &common[number];
}

void name_feature(struct buffer *text, const struct facility *facility, int number)
{
	if (number == WITH_OPENING)
		buffer_printf(text, "%s on ", facility->get_name);
	buffer_printf(text, feature_at(facility, number)->words, facility->noun);
}

feature_set features_that(const struct facility *facility, unsigned flags)
{
	feature_set features = 0;

	for (int number = 0; number < FEATURES; number++)
		features |= feature_if(feature_at(facility, number)->flags & flags, number);
	return features;
}

feature_set features_from(const struct facility *facility, enum source source)
{
	feature_set features = 0;

	for (int number = 0; number < FEATURES; number++)
		features |= feature_if(feature_at(facility, number)->source == source, number);
	return features;
}

static feature_set features_of_event(const struct step *step)
{
	if (ends_process(step))
		return FEATURE(WITH_EXIT) | feature_if(step->kind != STEP_EXIT, WITH_SUDDEN_EXIT);
	return feature_if(step->kind == STEP_NEW_NAMESPACE, WITH_LEAVING) |
	       feature_if(step->kind == STEP_FORK, WITH_FORK) |
	       feature_if(step->kind == STEP_THREAD, WITH_THREAD) |
	       feature_if(step->kind == STEP_EXEC, WITH_EXEC) |
	       feature_if(step->kind == STEP_RESTART_CALLS, WITH_RESTART) |
	       feature_if(step->kind == STEP_UMASK, WITH_UMASK) |
	       feature_if(step->kind == STEP_CAUGHT_SIGNAL, WITH_CAUGHT_SIGNAL) |
	       feature_if(step->kind == STEP_IGNORED_SIGNAL || step->kind == STEP_MASKED_SIGNAL,
			  WITH_HARMLESS_SIGNAL);
}

feature_set features_of_step(const struct step *step, long size, bool waits)
{
	const struct call *call = &step->call;

	if (!is_call(step))
		return features_of_event(step);
	return call->form->facility->features_of(call, size, waits) | feature_if(waits, WITH_WAIT) |
	       feature_if(number_of(call, KIND_KEY) != IPC_PRIVATE, WITH_KEY) |
	       feature_if(id_of(call) < 0, WITH_NEGATIVE_ID) |
	       feature_if(call->oddity == BAD_POINTER || call->oddity == BAD_TIMEOUT_POINTER,
			  WITH_BAD_POINTER) |
	       feature_if(call->oddity == THREE_ARGUMENTS, WITH_THREE_ARGUMENTS) |
	       feature_if(call->oddity == JUNK_BYTES, WITH_JUNK);
}

/* The model says what class the caller would be in if the object lacked one of its pairs of ids. */
static feature_set relation_of(const struct ipc_caller *caller, const struct sem_status *status)
{
	struct sem_status never_given = *status, made_by_owner = *status;

	never_given.uid = status->cuid;
	never_given.gid = status->cgid;
	made_by_owner.cuid = status->uid;
	made_by_owner.cgid = status->gid;

	int by_creator = class_shift(&never_given, caller);
	int by_owner = class_shift(&made_by_owner, caller);
	bool as_user = by_creator == 6 || by_owner == 6;

	if (by_creator > by_owner)
		return FEATURE(as_user ? WITH_CREATOR_ALONE : WITH_CREATORS_GROUP);
	return feature_if(by_owner > by_creator, as_user ? WITH_OWNER_ALONE : WITH_OWNERS_GROUP);
}

feature_set features_of_caller(const struct ipc_caller *caller, const struct result *status,
			       bool to_control)
{
	const struct sem_status owners = {.uid = (uid_t)status->fields[FIELD_UID].number,
					  .cuid = (uid_t)status->fields[FIELD_CUID].number,
					  .gid = (gid_t)status->fields[FIELD_GID].number,
					  .cgid = (gid_t)status->fields[FIELD_CGID].number,
					  .mode = (unsigned)status->fields[FIELD_MODE].number};
	feature_set features =
		relation_of(caller, &owners) | feature_if(caller->privileges, WITH_PRIVILEGE) |
		feature_if(caller->uid == 0 && !caller->privileges, WITH_POWERLESS_ROOT);

	if (to_control)
		return features | feature_if(!may_control(&owners, caller), WITH_NO_CONTROL);
	return features | feature_if(!may_access(&owners, caller, ACCESS_READ | ACCESS_ALTER),
				     WITH_LIMITED_ACCESS);
}
