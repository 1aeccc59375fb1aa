/* A client thread's connection to the server. */
#pragma once

#include <time.h>

#include "reference/wire.h"

/* Reads the server's address from the environment now, before the program can change that. */
void connection_remember_address(void);

/*
 * Sends a request, with what follows it in memory, and returns its last answer, waiting if it
 * blocks: until a signal is caught, or for at most `timeout` unless that is NULL. The answer's
 * values go to `values`, which may be a bad address. Without a server the error is ENOSYS.
 */
struct sem_reply connection_ask(const struct wire_request *wire, unsigned short *values,
				const struct timespec *timeout);
