/* The features that steps can have in any facility. */
#pragma once

#include "harness/step/facility.h"
#include "harness/util/buffer.h"

enum common_feature {
	WITH_KEY = FACILITY_FEATURES,
	WITH_OPENING,
	WITH_WAIT,
	WITH_CAUGHT_SIGNAL,
	WITH_HARMLESS_SIGNAL,
	WITH_EXIT,
	WITH_SUDDEN_EXIT,
	WITH_LEAVING,
	WITH_FORK,
	WITH_THREAD,
	WITH_EXEC,
	WITH_RESTART,
	WITH_UMASK,
	WITH_NEGATIVE_ID,
	WITH_UNUSED_ID,
	WITH_BAD_POINTER,
	WITH_THREE_ARGUMENTS,
	WITH_JUNK,

	/* How the caller relates to the object, where that is unusual. */
	WITH_CREATOR_ALONE,
	WITH_OWNER_ALONE,
	WITH_CREATORS_GROUP,
	WITH_OWNERS_GROUP,
	WITH_PRIVILEGE,
	WITH_POWERLESS_ROOT,

	WITH_LIMITED_ACCESS,
	WITH_NO_CONTROL,
	FEATURES
};

#define RELATION_FEATURES (FEATURE(WITH_POWERLESS_ROOT + 1) - FEATURE(WITH_CREATOR_ALONE))
#define DENIAL_FEATURES (FEATURE(WITH_LIMITED_ACCESS) | FEATURE(WITH_NO_CONTROL))

const struct feature *feature_at(const struct facility *facility, int number);
void name_feature(struct buffer *text, const struct facility *facility, int number);
feature_set features_that(const struct facility *facility, unsigned flags); /* any of them */
feature_set features_from(const struct facility *facility, enum source source);

/* Those that it shows by itself, where its object has that size. */
feature_set features_of_step(const struct step *step, long size, bool waits);

/* Those of a caller who wants to control an object, or else to read and alter it. */
feature_set features_of_caller(const struct ipc_caller *caller, const struct result *status,
			       bool to_control);
