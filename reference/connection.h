/* A client thread's connection to the server. */
#pragma once

#include <time.h>

#include "reference/wire.h"

/* Reads the server's address from the environment now, before the program can change that. */
void connection_remember_address(void);

/*
 * Sends a request and returns its last answer, waiting if it blocks: until a signal is caught, or
 * for at most `timeout` unless that is NULL. The caller frees the answer's values. Without a
 * server the error is ENOSYS.
 */
struct sem_reply connection_ask(struct wire_request *wire, const void *data,
				const struct timespec *timeout);
