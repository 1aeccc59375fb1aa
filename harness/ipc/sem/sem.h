/* What this folder's files share. facility.c puts them together. */
#pragma once

#include "harness/ipc/sem/calls.h"

enum sem_function_name { CALL_SEMGET, CALL_SEMCTL, CALL_SEMOP, CALL_SEMTIMEDOP };
enum { OP_SEMNUM, OP_CHANGE, OP_FLAGS };	   /* the columns of an operation */
enum { TIMEOUT_SECONDS = 2, TIMEOUT_NANOSECONDS }; /* among semtimedop's arguments */

/* Generated calls fit the smallest systems: 5 operations a call, and 10 undo entries a process. */
enum { USUAL_NSEMS = 3, USUAL_OPS = 5 };

/* forms.c */
extern const struct form sem_forms[];
const struct form *sem_form(enum sem_function_name function, int command);
bool is_semop(const struct call *call);
bool is_command(const struct call *call, int command);
int command_of(const struct call *call);

/* perform.c */
void *memory_for(const struct call *call); /* its array or buffer, which the caller frees */
void take_status(struct result *result, const struct sem_status *status);
struct result sem_perform(const struct target *target, const struct call *call);

/* model.c */
extern const struct latitude_rule sem_latitudes[LATITUDES];
struct result sem_predict(struct ipc_system *model, const struct ipc_caller *caller,
			  const struct call *call, int id, time_t now);

/* features.c */
extern const struct feature sem_features[FACILITY_FEATURES];
feature_set sem_features_of(const struct call *call, long size, bool waits);

/* limits.c */
void sem_find_limits(const struct limit_probe *given);

/* code.c */
extern const struct facility_code sem_code;

/* generate.c */
extern const struct generator sem_generator;
