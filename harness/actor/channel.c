#include "harness/actor/channel.h"

#include <errno.h>
#include <stdalign.h>
#include <string.h>
#include <unistd.h>

#include "harness/util/io.h"

struct frame {
	alignas(max_align_t) int kind;
	size_t size;
};

static size_t padded(size_t size)
{
	return (size + alignof(max_align_t) - 1) / alignof(max_align_t) * alignof(max_align_t);
}

bool channel_pair(struct channel *near, struct channel *far)
{
	int there[2], back[2];

	if (pipe(there) != 0)
		return false;
	if (pipe(back) != 0) {
		close(there[0]);
		close(there[1]);
		return false;
	}
	*near = (struct channel){.in = back[0], .out = there[1]};
	*far = (struct channel){.in = there[0], .out = back[1]};
	return true;
}

void channel_disown(const struct channel *channel)
{
	if (channel->in >= 0)
		close(channel->in);
	if (channel->out >= 0)
		close(channel->out);
}

void channel_close(struct channel *channel)
{
	channel_disown(channel);
	buffer_free(&channel->received);
	buffer_free(&channel->unsent);
	*channel = (struct channel){.in = -1, .out = -1};
}

void channel_queue(struct channel *channel, int kind, const void *head, size_t head_size,
		   const void *tail, size_t tail_size)
{
	static const char padding[alignof(max_align_t)];
	struct frame frame;

	memset(&frame, 0, sizeof(frame));
	frame.kind = kind;
	frame.size = head_size + tail_size;
	buffer_append(&channel->unsent, &frame, sizeof(frame));
	buffer_append(&channel->unsent, head, head_size);
	buffer_append(&channel->unsent, tail, tail_size);
	buffer_append(&channel->unsent, padding, padded(frame.size) - frame.size);
}

bool channel_flush(struct channel *channel)
{
	bool written = write_whole(channel->out, channel->unsent.data, channel->unsent.length);

	buffer_clear(&channel->unsent);
	return written;
}

bool channel_send(struct channel *channel, int kind, const void *body, size_t size)
{
	channel_queue(channel, kind, body, size, NULL, 0);
	return channel_flush(channel);
}

bool channel_fill(struct channel *channel)
{
	enum { MOST_AT_ONCE = 8192 };
	struct buffer *received = &channel->received;

	buffer_drop_front(received, channel->taken);
	channel->taken = 0;
	buffer_reserve(received, MOST_AT_ONCE);

	ssize_t got = read(channel->in, received->data + received->length, MOST_AT_ONCE);

	if (got > 0)
		received->length += (size_t)got;
	received->data[received->length] = '\0';
	return got > 0 || (got < 0 && errno == EINTR);
}

bool channel_take(struct channel *channel, struct message *message)
{
	size_t available = channel->received.length - channel->taken;
	struct frame frame;

	if (available < sizeof(frame))
		return false;
	memcpy(&frame, channel->received.data + channel->taken, sizeof(frame));
	if (available - sizeof(frame) < padded(frame.size))
		return false;
	*message = (struct message){
		frame.kind, channel->received.data + channel->taken + sizeof(frame), frame.size};
	channel->taken += sizeof(frame) + padded(frame.size);
	return true;
}
