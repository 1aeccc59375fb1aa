/* What the reference's client and server say to each other. Both ends are the same build. */
#pragma once

#include "reference/model/model.h"

/* How a client finds the server; they are in the environment so that they outlive exec. */
#define WIRE_SOCKET_VARIABLE "SEM_REFERENCE_SOCKET"
#define WIRE_FOLDER_VARIABLE "SEM_REFERENCE_FOLDER_FD"
#define WIRE_SPACE_VARIABLE "SEM_REFERENCE_SPACE"

/* "KEY ID" of the one set of the kernel's that the preloaded library opens and operates on. */
#define WIRE_LOAN_VARIABLE "SEM_REFERENCE_LOAN"

/* No other program's, since the folder's descriptor may have been reused for any other folder. */
#define WIRE_SOCKET_NAME "vsx-ipc.socket"

enum { WIRE_MOST_OPS = 65536 }; /* the highest SEMOPM that can be configured */

enum wire_kind {
	WIRE_HELLO,    /* first on a connection; answered with an enum wire_welcome */
	WIRE_CALL,     /* answered at once, and once more if the answer was "blocked" */
	WIRE_SET_SIZE, /* how long an array SETALL and GETALL need */
	WIRE_WITHDRAW, /* ends a wait; its only answer is the call's last one */
};

enum wire_welcome {
	WELCOME_CALLER,
	WELCOME_LIFELINE, /* keep this connection open for life, and make another for calls */
};

/* Followed by the caller's groups, then by `data_size` bytes of operations or values. */
struct wire_request {
	enum wire_kind kind;
	long space; /* processes share sets only within a space */
	struct ipc_caller caller;
	struct sem_request request;
	size_t data_size;
};

/* An answer is a struct sem_reply, followed by its values. */

size_t wire_size(const struct wire_request *wire); /* with what follows it */

/* Renumbers a descriptor, away from a program's standard streams and a script's 3 to 9. */
int wire_move_aside(int fd);

bool wire_send(int socket, const void *bytes, size_t size);
bool wire_receive(int socket, void *bytes, size_t size);
