/*
 * Messages over a pair of pipes, which is all that the suite's processes share. Both ends are the
 * same executable, so structures travel as they are.
 */
#pragma once

#include "harness/util/buffer.h"

struct channel {
	int in, out;
	struct buffer received, unsent;
	size_t taken; /* how much of `received` has been handed out */
};

struct message {
	int kind;
	const void *body; /* suitably aligned, and valid until the channel is next filled */
	size_t size;
};

bool channel_pair(struct channel *near, struct channel *far);
void channel_close(struct channel *channel);

/* Closes a parent's channel in its child. It frees nothing, since that would copy heap pages. */
void channel_disown(const struct channel *channel);

/* A message's body is a head and a tail, either of which may be empty. */
void channel_queue(struct channel *channel, int kind, const void *head, size_t head_size,
		   const void *tail, size_t tail_size);
bool channel_flush(struct channel *channel);
bool channel_send(struct channel *channel, int kind, const void *body, size_t size);

bool channel_fill(struct channel *channel); /* one read(); false at end of file */
bool channel_take(struct channel *channel, struct message *message); /* false until one is whole */
